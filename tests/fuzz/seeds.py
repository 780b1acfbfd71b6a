"""Writes a small corpus for each fuzzer, mostly with the program itself: seeds.py PROGRAM FOLDER"""
import json
import shutil
import struct
import subprocess
import sys
import tempfile
import zipfile
from base64 import b64encode
from pathlib import Path

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
ROWS = [(x, y, z, 10, 10, 10, 2.5, 1.5) for x in (5, 15, 25, 35) for y in (5, 15) for z in (5, 15)]
NAMES = "XC YC ZC XINC YINC ZINC DENSITY CU".split()
JOB = """version: 1
model: {file: model.csv, block_size: [10, 10, 10]}
economics: {metals: [{field: CU, unit: "%", price: 8000, per: t}], mining_cost: 30}
stopes: {method: packing, size: {min: [20, 20, 20]}}
"""
SHEET = """Восток;Север;Отметка;DX;DY;DZ;Плотность;Au;ORE_PCT;Тонны;Руда;;
м;м;м;м;м;м;т/м3;г/т
5;5;5;10;10;10;2,7;<0,01;40%;2 700;Целик;;см.
15;5;5;10;10;10;2,7;($1,5);100%;2 700;Жила;;
Итого;;;;;;;1;;5 400;;;
Проверено
"""
TABLES = {"numpy": "# X Y Z AU\n5 5 5 1e+00\n15 15 15 nan\n# the end\n",
          "pandas": ",,,AU,AU\n,,,mean,max\nX,Y,Z,,\n5,5,5,1,2\n15,15,15,<NA>,3\n",
          "r": '"X" "Y" "Z" "AU"\n"1" 5 5 5 1,5\n"2" 15 15 15 NA\n',
          "grid_lines": "# a grid\n2 1 1\n0 0 0\n10 10 10\nAU CU\n1 2\n3 4\n",
          "holes": "BHID,DEPTH,X,Y,Z\n" + "".join(f"H{n % 3},9,{n * n},{n * 7 % 11},{n}\n" for n in range(9)),
          "thirds": "X,Y,Z\n1,1,1\n" + "".join(f"{3 + n % 3},{n // 3 % 3},{n // 9}\n" for n in range(27))}
PARSERS = ("csv dm dmx str dtm dxf obj ply stl gltf shp gpkg wireframe omf xlsx package zip yaml list xml exf "
           "json").split()
CURVES = (r"0 SECTION 2 HEADER 9 $DWGCODEPAGE 3 ANSI_1251 9 $INSUNITS 70 2 0 ENDSEC "
          r"0 SECTION 2 BLOCKS 0 BLOCK 2 B 10 1 20 1 "
          r"0 MESH 8 \U+0416\M+5B1B1%%d 91 0 92 4 "
          "10 0 20 0 30 0 10 9 20 0 30 0 10 2 20 2 30 0 10 0 20 9 30 0 93 5 90 4 90 1 90 2 "
          "90 3 90 0 0 ENDBLK 0 ENDSEC 0 SECTION 2 ENTITIES 0 INSERT 2 B 10 5 20 5 41 2 50 30 70 2 44 20 230 -1 "
          "0 LWPOLYLINE 70 1 38 7 10 0 20 0 42 0.5 10 9 20 0 10 9 20 9 0 ARC 10 0 20 0 40 3 50 10 51 80 "
          "0 ELLIPSE 10 0 20 0 11 5 21 0 40 0.5 41 0 42 3 0 SPLINE 70 1 11 0 21 0 11 5 21 5 11 9 21 0 "
          "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 0 10 5 20 5 10 9 20 0 "
          "0 POLYLINE 70 16 71 2 72 2 0 VERTEX 10 0 20 0 0 VERTEX 10 1 20 0 0 VERTEX 10 0 20 1 0 VERTEX 10 1 20 1 "
          "0 SEQEND 0 LINE 67 1 10 0 20 0 11 1 21 1 0 ENDSEC 0 EOF")


def sheet_xml():
    def cell(value):
        return f'<c t="inlineStr"><is><t>{value}</t></is></c>' if isinstance(value, str) else f"<c><v>{value}</v></c>"

    rows = (f'<row r="{n}">{"".join(map(cell, row))}</row>' for n, row in enumerate([NAMES, *ROWS[:4], ["Total"]], 2))
    more = '<row hidden="1"><c r="I9" t="b"><v>1</v></c><c s="0"><v>46000</v></c><c t="str"><v>_x0041_</v></c></row>'
    merged = '<mergeCells><mergeCell ref="G3:G6"/><mergeCell ref="D3:F3"/></mergeCells>'
    return f"<worksheet><sheetData>{''.join(rows)}{more}</sheetData>{merged}</worksheet>"


def workbook_parts():
    def relationships(**targets):
        entries = (f'<Relationship Id="{kind}" Type="x/{kind}" Target="{to}"/>' for kind, to in targets.items())
        return f"<Relationships>{''.join(entries)}</Relationships>"

    return {"_rels/.rels": relationships(officeDocument="/xl/book.xml"),
            "xl/book.xml": '<workbook><workbookPr date1904="1"/><sheet name="S" r:id="worksheet"/></workbook>',
            "xl/_rels/book.xml.rels": relationships(worksheet="../a%20b.xml", sharedStrings="s.xml", styles="f.xml"),
            "xl/s.xml/[0].piece": "<sst><si><r><t>C</t></r><r><t>U</t></r>",
            "xl/s.xml/[1].last.piece": "<rPh><t>a</t></rPh></si></sst>",
            "xl/f.xml": '<s><numFmt numFmtId="164" formatCode="0.0%"/><cellXfs><xf numFmtId="164"/></cellXfs></s>',
            "a b.xml": sheet_xml().replace('<c t="inlineStr"><is><t>CU</t></is></c>', '<c t="s"><v>0</v></c>')}


def write_workbooks(work):
    (work / "sheet.xlsx").write_text(sheet_xml())
    (work / "parts.package").write_text("\f".join(f"{name}\n{text}" for name, text in workbook_parts().items()))
    for method in zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED:
        usual_limit, zipfile.ZIP64_LIMIT = zipfile.ZIP64_LIMIT, 0 if method else zipfile.ZIP64_LIMIT  # 64-bit fields
        with zipfile.ZipFile(work / f"method{method}.zip", "w", method) as book:
            for name, text in workbook_parts().items():
                book.writestr(name, text)
        zipfile.ZIP64_LIMIT = usual_limit


def write_gltf(work, points, faces):
    numbers = b"".join(struct.pack("<3f", *point) for point in points) + bytes(n for face in faces for n in face)
    sparse = dict(count=1, indices=dict(bufferView=1, componentType=5121), values=dict(bufferView=0))
    index = dict(
        asset=dict(version="2.0"), scene=0, scenes=[dict(nodes=[0])],
        nodes=[dict(children=[1], translation=[1, 2, 3]), dict(mesh=0, scale=[2, 2, 2], rotation=[0, 0, 0.6, 0.8])],
        meshes=[dict(name="S", primitives=[dict(attributes=dict(POSITION=0), indices=1, mode=4)])],
        accessors=[dict(bufferView=0, componentType=5126, count=4, type="VEC3", normalized=False, sparse=sparse),
                   dict(bufferView=1, byteOffset=0, componentType=5121, count=12, type="SCALAR")],
        bufferViews=[dict(buffer=0, byteLength=48, byteStride=12), dict(buffer=0, byteOffset=48, byteLength=12)],
        buffers=[dict(byteLength=60, uri="data:application/octet-stream;base64," + b64encode(numbers).decode())])
    (work / "text.gltf").write_text(json.dumps(index))
    text = json.dumps(index | dict(buffers=[{}], nodes=[dict(mesh=0, matrix=[1, 0, 0, 0, 0] * 3 + [1])])).encode()
    (work / "binary.gltf").write_bytes(struct.pack("<4sIII4s", b"glTF", 2, 0, len(text), b"JSON") + text +
                                       struct.pack("<I4s", len(numbers), b"BIN") + numbers)


def write_tetrahedra(work):
    points, faces = [(0, 0, 0), (9, 0, 0), (0, 9, 0), (0, 0, 9)], [(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)]
    header = ("ply\nformat %s 1.0\nelement vertex 4\nproperty double x\nproperty double y\nproperty float z\n"
              "element %s 4\nproperty list uchar int vertex_indices\nend_header\n")
    rows = [*points, *((3, *face) for face in faces)]
    (work / "text.ply").write_text(header % ("ascii", "face") + "".join(" ".join(map(str, r)) + "\n" for r in rows))
    (work / "binary.ply").write_bytes((header % ("binary_big_endian", "tristrips")).encode() + b"".join(
        struct.pack(">ddf" if len(row) == 3 else ">Biii", *row) for row in rows))
    loops = ("".join("vertex %.6e %d %d\n" % points[corner] for corner in face) for face in faces)
    facets = "".join(f"facet normal 0 0 0\nouter loop\n{loop}endloop\nendfacet\n" for loop in loops)
    (work / "text.stl").write_text(f"solid S\n{facets}endsolid S\n")
    (work / "binary.stl").write_bytes(struct.pack("<80xI", 4) + b"".join(
        struct.pack("<12x9f2x", *(number for corner in face for number in points[corner])) for face in faces))
    write_gltf(work, points, faces)
    (work / "cut.wireframe").write_text(
        "PID,XP,YP,ZP\n" + "".join("%d,%d,%d,%d\n" % (n, *point) for n, point in enumerate(points)) +
        "\fPID1,PID2,PID3,GROUP,BLOCKID\n" + "".join("%d,%d,%d,%s,1\n" % (*f, g) for f, g in zip(faces * 2, "11-11")))


def shapefile():
    """The .shp, .shx and .dbf of one named line in three dimensions. The program writes no Shapefile."""
    polyline_z = 13

    def with_header(body):
        return struct.pack(">i20xi", 9994, 50 + len(body) // 2) + struct.pack("<ii64x", 1000, polyline_z) + body

    line = struct.pack("<i32xiii6d16x3d", polyline_z, 1, 3, 0, 0, 0, 9, 0, 9, 9, 1, 2, 3)
    words = len(line) // 2
    names = struct.pack("<B3xIHH20x11sc4xB15x", 3, 1, 65, 5, b"NAME", b"C", 4) + b"\r LINE\x1a"
    return with_header(struct.pack(">ii", 1, words) + line), with_header(struct.pack(">ii", 50, words)), names


def dmx():
    """The program writes no .dmx. This one is stored plain, without checksums, which a fuzzing build ignores."""
    def text(letters):
        return struct.pack("<H", len(letters)) + letters.encode("utf-16-le")

    def entry(offset, chunk, **properties):
        return struct.pack("<QIIIH", offset, len(chunk), len(chunk), 0, len(properties)) + b"".join(
            text(key) + struct.pack("<Hi", 3, value) for key, value in properties.items())

    count = struct.pack("<I", len(NAMES))
    fields = count + b"".join(text(name) + struct.pack("<BdBI", 1, 10, 0, 8) for name in NAMES)
    page = count + b"".join(struct.pack(f"<BI{len(ROWS)}d", 1, len(ROWS), *column) for column in zip(*ROWS))
    directory = struct.pack("<I", 2) + entry(0, fields, S=0, T=1) + entry(len(fields), page, A=1, B=len(ROWS), T=1)
    trailer = b"DMX\1" + struct.pack("<QIIIB", len(fields + page), len(directory), len(directory), 0, 1)
    return fields + page + directory + trailer


LISTS = {
    "periods": "ID,VALUE,DURATION,EARLIEST,MANDATORY,START,START_DAY\n'-a,-5,2,1,yes,1,0\nb,9,1,,,3,61\n"
               "Total b,3,1,,,,\n\fFROM,TO,TYPE,LAG\n'-a,b,SS,50%\n'-a,b,FF,1\n",
    "days": "Activity ID;Tonnes;Au (g/t);Metres;Rate;Duration;% Complete;Outline Level;Predecessors\n"
            "1;9;;;;9d;;1;\n2;4;1,5;3;6m/mo;2,5mo;50%;2;\n3;5;9;;;1w;100;2;\n4;7;2;;;36h;;1;\"1FS+2 days;2SS-25%\"\n",
}
EXCHANGE = """1,EXF File
1,Production Fields
\t2,Name,Weight
\t3,Tonnes,
\t3,Au,Tonnes
1,Scheduling Calendars
\t2,Name
\t3,"A"
\t\t5,0,1,0:00,24:00
1,Dependency Layers
\t2,Name,Schedule
\t3,"Off",0
1,Project Details
\t2,Target Start,Measurement System
\t3,2030-01-01 00:00,Imperial
1,Tasks
\t2,ID,Start,Au,Tonnes,Duration,Constraint,Constraint Date,% Complete,Dependency Method
\t3,"a",2030-01-01,0,10,2mo,Must Start On,2030-01-01,10,Latest
\t3,"b",2030-01-01,3,10,0.5y,Finish No Later Than,2031-01-01,0,Latest
\t3,"c",2030-06-01,9,80,30d,,,0,Earliest
1,Dependencies
\t2,From,To,Type,Layer,Lag
\t3,a,c,FS,"On",0mo
\t3,b,c,PO,"On",25%
\t3,a,b,SS,"Off",1d
"""
OUTLINE = ("<Project><Tasks><Task><UID>1</UID><Summary>1</Summary><OutlineLevel>1</OutlineLevel></Task>"
           "<Task><UID>2</UID><OutlineLevel>2</OutlineLevel><Duration>PT8H0M0S</Duration><Cost>5</Cost></Task>"
           "<Task><UID>3</UID><Start>2030-01-01</Start><Finish>2030-02-01</Finish><PredecessorLink>"
           "<PredecessorUID>1</PredecessorUID><LinkLag>50</LinkLag><LagFormat>19</LagFormat></PredecessorLink></Task>"
           "</Tasks></Project>")


def write_schedules(program, work):
    for name, text in LISTS.items():
        (work / f"{name}.list").write_text(text)
    (work / "mine.exf").write_text(EXCHANGE)
    (work / "outline.xml").write_text(OUTLINE)
    (work / "plan.yaml").write_text(
        "{version: 1, economics: {nsr: {field: Au}, mining_cost: 1}, output: {formats: [msproject]},\n"
        " plan: {tasks: mine.exf, period: year, periods: 3, discount_rate: 0.1}}\n")
    subprocess.run([program, "plan", "plan.yaml", "-o", "plan"], cwd=work, check=True)
    shutil.copy(work / "plan/schedule.xml", work)


def main(program, corpus):
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        (work / "model.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in [NAMES, *ROWS]))
        (work / "job.yaml").write_text(JOB)
        for command in ("run job.yaml -o .", "convert model.csv model.dm", "convert model.dm framed.csv",
                        "convert model.csv model.omf", "convert stopes.obj stopes.omf",
                        "convert outlines.str lines.omf", "convert stopes.obj stopes.gpkg"):
            subprocess.run([program, *command.split()], cwd=work, check=True)
        (work / "grid.csv").write_text("GSLIB\n1 2 2 1 5 5 5 10 10 10\nCU\n1\n2\n3\n-999\n")
        (work / "sheet.csv").write_bytes(SHEET.encode("cp1251"))
        (work / "curves.dxf").write_text(CURVES.replace(" ", "\n") + "\n")
        for table, text in TABLES.items():
            (work / f"{table}.csv").write_text(text)
        write_workbooks(work)
        write_tetrahedra(work)
        write_schedules(program, work)
        (work / "model.dmx").write_bytes(dmx())
        (work / "stopes.dtm").write_bytes(b"\f".join((work / n).read_bytes() for n in ("stopes.str", "stopes.dtm")))
        (work / "lines.shp").write_bytes(b"NEXT FILE".join(shapefile()))
        for job in SAMPLES.glob("*/job.yaml"):
            shutil.copy(job, work / f"{job.parent.name}.yaml")
        for path in work.iterdir():
            if path.suffix[1:] in PARSERS:
                (corpus / path.suffix[1:]).mkdir(parents=True, exist_ok=True)
                shutil.copy(path, corpus / path.suffix[1:])


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
