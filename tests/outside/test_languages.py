"""Names, units and code pages, as planners around the world have them."""
import pandas

import harness
from small_mine import NAMES, ROWS, TONNES, VALUE, job, with_column

HEADERS = [("utf-8", "Este (m);Norte (m);Elevación (m);Tamaño X;Tamaño Y;Tamaño Z;Densidad (t/m³);Ley"),
           ("cp1252", "LESTE;NORTE;ELEVAÇÃO;TAMANHO_X;TAMANHO_Y;TAMANHO_Z;DENSIDADE_SECA;TEOR"),
           ("cp1252", "Est;Nord;Altitude;Taille X;Taille Y;Taille Z;Densité;Teneur"),
           ("cp1251", "Восток, м;Север, м;Отметка, м;Размер Х;Размер У;Размер Z;Плотность, т/м3;Золото"),
           ("utf-16", "Х;У;Z;DX;DY;DZ;Объёмный вес;Золото"),
           ("gbk", "东坐标;北坐标;高程;X尺寸;Y尺寸;Z尺寸;密度（t/m3）;金品位"),
           ("utf-8", "X_m;Y_m;Z_m;DX_m;DY_m;DZ_m;SG_OK;Au_gpt"),
           ("utf-8", "X;Y;Z;DX;DY;DZ;P.E. (t/m3);Au"),
           ("cp1251", "X;Y;Z;DX;DY;DZ;Уд. вес;Au"),
           ("gbk", "X;Y;Z;DX;DY;DZ;矿石体重;Au")]


class Names(harness.Case):
    def test_headers_in_each_language(self):
        for encoding, header in HEADERS:
            with self.subTest(header):
                self.write("model.csv", "\n".join([header, *(";".join(map(str, row)) for row in ROWS)]), encoding)
                seen = self.inspect("model.csv")
                self.assertEqual((seen["tonnes"], seen["min"], seen["warnings"]), (TONNES, [512000, 7340000, 1200], []))
                grade = header.split(";")[-1]
                self.assertEqual(self.solve(self.write("job.yaml", job(grade.lower())))["value"], VALUE)
                self.assertIn(f"    - {{field: '{grade}'", self.stopewright("init", "model.csv", "-o", "-").stdout)

    def test_units_beside_the_names_or_under_them(self):
        short_tons = 12000 * 0.3048**3 * 3 / 0.90718474
        rows = [row[:6] + [3000, 4] for row in ROWS]
        beside = [[f"{name}_ft" for name in NAMES[:6]] + ["Density [kg/m3]", "AU"]]
        for heading in beside, [NAMES, ["ft"] * 6 + ["kg/m3", "g/t"]]:
            self.write("model.csv", heading + rows)
            self.assertAlmostEqual(self.inspect("model.csv")["tonnes"], short_tons)
            summary = self.solve(self.write("job.yaml", job()))
            self.assertEqual(summary["units"]["mass"], "short ton")
            self.assertAlmostEqual(summary["tonnes"], short_tons, 5)
        overruled = self.inspect("model.csv", "model.units=metres")
        self.assertEqual(overruled["tonnes"], TONNES)
        self.assertIn("in feet, but model.units is metres", overruled["warnings"][0])
        self.write("model.csv", [NAMES, ["m"] * 3 + ["ft"] * 3 + ["", ""], *ROWS])
        self.assertIn("XINC in feet and XC in metres", self.refusal("inspect", "model.csv"))

    def test_a_grade_in_another_unit_than_the_job_says(self):
        self.write("model.csv", [NAMES[:7] + ["Au (oz/ton)"], *ROWS])
        self.assertIn("in oz/ton, but the job has it in g/t",
                      self.solve(self.write("job.yaml", job("Au (oz/ton)")))["warnings"][0])

    def test_columns_that_look_as_if_they_matter(self):
        for name, values, key in (("DENS_2019", [2.9], "density"), ("Toneladas", [1500], "tonnes"),
                                  ("MIN_FRAC", [1, 0.3], "proportion"), ("Ore%", [100, 35], "proportion"),
                                  ("% Mineral", [100, 35], "proportion"), ("Коэф. рудоносности", [0.4], "proportion"),
                                  ("SG2", [2.9], "density"), ("Tonnage factor", [12], "density"),
                                  ("Gamma t/m3", [2.9], "density")):
            self.write("model.csv", with_column(name, values))
            self.assertRegex(self.solve(self.write("job.yaml", job()))["warnings"][0], f"{name} looks.*columns.{key}")
        for name, values in ("TONNES", [3000]), ("DENSITY_NSAMP", [7]), ("ORE_PCT", [100, 0]), ("CU_PCT", [0.5]):
            self.assertEqual(self.inspect(self.write("model.csv", with_column(name, values)))["warnings"], [])

    def test_init_offers_only_grades(self):
        names = NAMES[:7] + "ZONE AU_NSAMP AU_KV AU_OZ AUQ ROCKID Cu_ppm AU".split()
        rows = [row[:5] + [10, 2 + n / 4, 1 + n % 2, 12, 0.3, 400.5, (2 + n / 4) * (n + 2.5), n, 250 + n, n + 2.5]
                for n, row in enumerate(ROWS)]
        text = self.stopewright("init", self.write("model.csv", [names, *rows]), "-o", "-").stdout
        offered = [line.split("field: ")[1].split(", price")[0] for line in text.splitlines() if "field:" in line]
        self.assertEqual(offered, ["'AU', unit: g/t", "'Cu_ppm', unit: ppm"])

    def test_init_takes_a_unit_from_within_a_name(self):
        names = ["Cu_ppm_OK", "Ag (mg/kg)", "Sn (kg/t)", "Finos Cu", "铜金属量", "AU_GRAMS", "Onzas", "RQD"]
        rows = [row[:7] + [n + 0.5] * len(names) for n, row in enumerate(ROWS)]
        text = self.stopewright("init", self.write("model.csv", [NAMES[:7] + names, *rows]), "-o", "-").stdout
        offered = {line.split("field: ")[1].split(", price")[0] for line in text.splitlines() if "field:" in line}
        self.assertEqual(offered, {"'Cu_ppm_OK', unit: ppm", "'Ag (mg/kg)', unit: ppm", "'Sn (kg/t)', unit: FILL_IN"})


class CodePages(harness.Case):
    def labels(self, encoding, words, *changes):
        self.write("model.csv", with_column("ROCK", words), encoding)
        return self.inspect("model.csv", *changes)["fields"]["ROCK"]["texts"]

    def test_a_few_codes_are_enough_to_detect_the_usual_ones(self):
        for encoding, words in (("cp1251", ["Руда", "пустая порода", "ЦЕЛИК"]), ("gbk", ["矿石", "废石", "铜"]),
                                ("cp1252", ["minério", "estéril", "transição"]), ("utf-8", ["Руда", "矿石", "é"])):
            self.assertEqual(self.labels(encoding, words), words)

    def test_the_job_settles_a_doubt(self):
        for encoding, words in (("cp1250", ["złoże", "płonna"]), ("cp866", ["Целик", "Руда"]), ("gbk", ["铜", "AU"]),
                                ("cp1253", ["στείρο", "μετάλλευμα"]), ("big5", ["礦柱", "礦石"])):
            self.assertEqual(self.labels(encoding, words, f"model.encoding={encoding}"), words)
            self.write("job.yaml",
                       job(stopes=f", exclude: [{{field: ROCK, values: [{words[0].upper()}]}}]".replace("Ί", "ί")))
            self.assertEqual(self.solve("job.yaml")["value"], VALUE / 2, encoding)
        self.assertIn("one of utf-8, windows-1252", self.refusal("inspect", "model.csv", "--set", "model.encoding=x"))

    def test_the_job_settles_it_between_bars_too(self):
        self.write("model.csv", "".join("|".join(map(str, row)) + "\n" for row in [NAMES[:7] + ["złoto"], *ROWS]),
                   "cp1250")
        self.assertEqual(self.solve(self.write("job.yaml", job("złoto")))["value"], VALUE)

    def test_a_job_in_gbk_that_is_valid_utf8_by_chance(self):
        self.write("model.csv", [NAMES[:7] + ["品位"], *ROWS])
        self.assertEqual(self.solve(self.write("job.yaml", job("品位"), "gbk"))["value"], VALUE)

    def test_a_code_that_first_appears_late_in_a_long_file(self):
        rows = [[5 + 10 * (n % 200), 5 + 10 * (n // 200), 5, 10, 10, 10, 3, 4, "ORE"] for n in range(40000)]
        rows[-1][-1] = "Целик"
        self.write("model.csv", [NAMES + ["ROCK"], *rows], "cp1251")
        self.assertEqual(self.inspect("model.csv")["fields"]["ROCK"]["texts"], ["ORE", "Целик"])

    def test_a_value_that_no_row_has_lists_those_there_are(self):
        self.write("model.csv", with_column("ROCK", ["PILLAR", "ORE", 7]))
        for values in "[PILAR]", "[ORE, PILAR]":
            summary = self.solve(self.write("job.yaml", job(stopes=f", exclude: [{{field: ROCK, values: {values}}}]")))
            self.assertIn("its values are 7, PILLAR, ORE", summary["warnings"][0])

    def test_names_survive_in_tables_and_are_respelt_for_the_hosts(self):
        self.write("model.csv", with_column("ROCK", ["A", "B", "C"]))
        zones = ", ".join(f"{{name: {name}, where: {{field: ROCK, values: [{code}]}}}}"
                          for name, code in (("Жила", "A"), ("北区", "B"), ("南区", "C")))
        summary = self.solve(self.write("job.yaml", job(stopes=f", zones: [{zones}]")))
        self.assertEqual(set(pandas.read_csv(self.folder / "out/stopes.csv").ZONE), {"Жила", "北区", "南区"})
        self.assertIn("北区", (self.folder / "out/report.html").read_text())
        self.assertIn("only the letters A to Z", summary["warnings"][0])
        objects = [line for line in (self.folder / "out/stopes.obj").read_text("ascii").splitlines() if line[0] == "o"]
        self.assertEqual((len(set(objects)), sum("Zhila_" in line for line in objects)), (12, 4))

    def test_a_dm_keeps_codes_apart(self):
        self.write("model.csv", with_column("ROCK", ["Щебень", "矿石", "废石", "é"]))
        self.assertIn("废石 in ROCK becomes TEXT_3", self.stopewright("convert", "model.csv", "model.dm").stderr)
        self.assertEqual(self.inspect("model.dm")["fields"]["ROCK"]["texts"], ["Shcheben", "TEXT_2", "TEXT_3", "é"])

    def test_a_dm_keeps_its_density(self):
        self.write("model.csv", [NAMES[:6] + ["密度", "AU"], *ROWS])
        self.assertIn("密度 becomes DENSITY", self.stopewright("convert", "model.csv", "model.dm").stderr)
        self.assertEqual(self.inspect("model.dm")["tonnes"], TONNES)


class JobText(harness.Case):
    def test_pasted_paths_and_quotes(self):
        (self.folder / "new").mkdir()
        self.write("new/tést.csv", [NAMES, *ROWS])
        for path in (r'"new\tést.csv"', r'"new\\t\u00e9st.csv"', r'"new/t\xE9st.csv"', r"“new\tést.csv”",
                     r"‘new\tést.csv’", r".\new\tést.csv", "\u202anew/tést.csv\u202c"):
            self.assertEqual(self.solve(self.write("job.yaml", job(file=path, unit="„g/t“")))["value"], VALUE, path)

    def test_a_decimal_comma_in_braces_is_named(self):
        self.write("job.yaml", job().replace("recovery: 1", "recovery: 0,92"))
        self.assertIn("line 5: economics.metals.0: a comma before 92", self.refusal("run", "job.yaml"))


if __name__ == "__main__":
    harness.main()
