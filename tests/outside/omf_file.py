"""Open Mining Format 1, read and written from its description alone."""
import json
import struct
import uuid
import zlib

import numpy


def read(path):
    """Its project, with every identifier and array replaced by what it stands for."""
    data = path.read_bytes()
    index = json.loads(data[struct.unpack_from("<Q", data, 52)[0]:])

    def whole(value):
        if isinstance(value, dict) and "dtype" in value:
            return numpy.frombuffer(zlib.decompress(data[value["start"]:][:value["length"]]), value["dtype"])
        if isinstance(value, dict):
            return {key: whole(item) for key, item in value.items()}
        if isinstance(value, list):
            return [whole(item) for item in value]
        return whole(index[value]) if isinstance(value, str) and value in index else value

    return whole(str(uuid.UUID(bytes=data[36:52])))


def write(path, elements, origin=(0, 0, 0)):
    """Any dict with a `__class__` becomes an object, and any numpy array is packed."""
    index, arrays = {}, bytearray()

    def stored(value):
        if isinstance(value, numpy.ndarray):
            packed = zlib.compress(value.tobytes())
            arrays.extend(packed)
            return {"start": 60 + len(arrays) - len(packed), "length": len(packed), "dtype": value.dtype.str}
        if isinstance(value, list):
            return [stored(item) for item in value]
        if not isinstance(value, dict):
            return value
        entry = {key: stored(item) for key, item in value.items()}
        identifier = str(uuid.UUID(int=len(index) + 1))
        index[identifier] = entry
        return identifier

    project = stored({"__class__": "Project", "elements": elements, "origin": list(origin)})
    header = b"\x84\x83\x82\x81" + b"OMF-v0.9.0".ljust(32, b"\0") + uuid.UUID(project).bytes
    path.write_bytes(header + struct.pack("<Q", 60 + len(arrays)) + arrays + json.dumps(index).encode())


def array(values):
    return {"__class__": "ScalarArray", "array": numpy.asarray(values)}


def volume(name, sizes, fields, axes=numpy.eye(3), origin=(0, 0, 0)):
    geometry = {"__class__": "VolumeGridGeometry", "origin": list(origin)}
    for letter, size, axis in zip("uvw", sizes, axes):
        geometry |= {f"tensor_{letter}": list(size), f"axis_{letter}": [float(part) for part in axis]}
    data = [{"__class__": "ScalarData", "name": field, "location": "cells", "array": array(values)}
            for field, values in fields.items()]
    return {"__class__": "VolumeElement", "name": name, "geometry": geometry, "data": data}
