"""Small lodes and jobs for them, and a reader of the solids that come out."""
import numpy as np
import pandas
import yaml

from harness import Case

STOPES = dict(method="slices", strike_axis="y", levels=dict(height=20), sections=dict(length=15),
              width=dict(min=3, max=12), pillar=[5, 0, 0], max_strike_angle=10)


class Lodes(Case):
    def lode(self, strike, dip, size=(120, 80, 6), background=0):
        """A slab of even grade on rows of 2 m, that dips to the right of its strike. Barren rock has no rows."""
        s, d = np.radians(strike), np.radians(dip)
        along = np.array([np.sin(s), np.cos(s), 0])
        down = np.array([np.cos(s) * np.cos(d), -np.sin(s) * np.cos(d), -np.sin(d)])
        centres = np.mgrid[-79:80:2, -79:80:2, -59:60:2].reshape(3, -1).T
        inside = (abs(centres @ np.array([along, down, np.cross(along, down)]).T) < np.array(size) / 2).all(axis=1)
        rows = [[*centre, 2, 2, 2, 2.8, grade]
                for centre, grade in zip((centres + 1000).tolist(), np.where(inside, 5.5, background)) if grade]
        return self.write("model.csv", ["XC YC ZC XINC YINC ZINC DENSITY AU".split(), *rows])

    def job(self, **stopes):
        economics = dict(metals=[dict(field="AU", unit="g/t", price=2000, per="oz")], mining_cost=100)
        return self.write("job.yaml", yaml.safe_dump(dict(
            version=1, model=dict(file="model.csv", block_size=[1, 2, 2], margin=20), economics=economics,
            stopes={key: value for key, value in {**STOPES, **stopes}.items() if value is not None},
            solver=dict(gap=1), output=dict(formats=["csv"]))))

    def table(self, name):
        return pandas.read_csv(self.folder / "out" / name)


class Solid:
    def __init__(self, name, points, triangles):
        used, corners = np.unique(triangles, return_inverse=True)
        self.name, self.points, self.triangles = name, points[used], corners.reshape(-1, 3)
        self.middle = self.points.mean(axis=0)
        a, b, c = (self.points - self.middle)[self.triangles].transpose(1, 0, 2)
        normals = np.cross(b - a, c - a)
        self.areas = np.linalg.norm(normals, axis=1) / 2
        self.normals = normals / (2 * self.areas[:, None])
        self.volume = (a * normals).sum() / 6

    def spots(self, steps=12):
        """Points spread over its surface."""
        shares = np.array([[i, j, steps - i - j] for i in range(steps + 1) for j in range(steps + 1 - i)]) / steps
        return (shares @ self.points[self.triangles]).reshape(-1, 3)

    @staticmethod
    def all_in(file):
        points, faces = [], {}
        for kind, *words in map(str.split, file.read_text().splitlines()):
            if kind == "o":
                own = faces[words[0]] = []
            elif kind == "v":
                points.append([float(word) for word in words])
            elif kind == "f":
                own.append([int(word) - 1 for word in words])
        return [Solid(name, np.array(points), np.array(triangles)) for name, triangles in faces.items()]


def widths(solid):
    """Across strike, at each corner."""
    lines = pandas.DataFrame(solid.points.round(5), columns=list("xyz")).groupby(["y", "z"]).x
    return (lines.max() - lines.min()).to_numpy()


class Shapes(Lodes):
    def vein(self, middle=lambda y, z: -z / 2, thickness=8, **fields):
        """Even ore about x = middle(y, z), 60 long and 40 high, on rows of 1 m. By default it dips east at 63."""
        x, y, z = np.mgrid[-39.5:40, 0.5:60, 0.5:40].reshape(3, -1)
        rows = pandas.DataFrame(dict(XC=x, YC=y, ZC=z, XINC=1, YINC=1, ZINC=1, DENSITY=2.8, AU=5.5))
        rows = rows.assign(**{name: field(y, z) for name, field in fields.items()})
        rows[abs(x - middle(y, z)) < thickness / 2].to_csv(self.folder / "model.csv", index=False)

    def design(self, *changes, **stopes):
        """Each design is also read back as drawn stopes, which must be worth the same and break no rule."""
        job = self.job(**{"levels": dict(height=20, base=0), "sections": dict(length=15, base=0), **stopes})
        self.last = self.solve(job, "output.formats=[csv, obj]", *changes)
        again = self.stopewright("evaluate", job, "--solids", "out/stopes.obj", "-o", "again",
                                 *(word for change in changes for word in ("--set", change)))
        self.assertEqual(self.summary("again")["faults"], 0, again.stdout)
        self.assertAlmostEqual(self.summary("again")["value"] / self.last["value"], 1, places=5)
        return Solid.all_in(self.folder / "out/stopes.obj")

    def assert_binds(self, measures, limit, free):
        """None is over the limit, one is close to it, and the best design without the limit is well over."""
        self.assertLess(max(measures), limit + 0.002)
        self.assertGreater(max(measures), limit - 0.02 * abs(limit))
        self.assertGreater(max(free), limit + 0.03 * abs(limit))
