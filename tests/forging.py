"""Taking .mdd files apart and sealing them again, from the manual's description alone."""

import copy
import hashlib
import json
import struct

SIGNATURE = b"\x89MDD\r\n\x1a\n"
ODD_VALUES = [
    *(None, True, -1, 0, 1, 2, 3, 7, 65536, 2**20, 2**31, 2**32 + 1, 2**63, -(2**63), 10**40),
    *(0.0, 0.5, -0.5, 1e308, "", "*", "1/0", "1/3", "1e999999999", "block", "~", "state", "time"),
    *("exp", "histogram", "beta-deviate", "system", "diagram", "__class__", [], [0], [[]], {}),
]


def sealed(document, words=b"", version=1):
    text = document if isinstance(document, bytes) else json.dumps(document).encode()
    body = SIGNATURE + struct.pack("<QQ", version, len(text)) + text + words
    return body + hashlib.sha256(body).digest()


def unsealed(data):
    (length,) = struct.unpack_from("<Q", data, 16)
    return json.loads(data[24 : 24 + length]), data[24 + length : -32]


def forged(data, rng):
    """The file with one small change of its content, and the right checksum."""
    document, words = unsealed(data)
    if words and rng.random() < 0.15:
        at = 4 * rng.randrange(len(words) // 4)
        word = rng.choice([b"", struct.pack("<I", rng.choice([*range(12), 2**32 - 1]))])
        return sealed(document, words[:at] + word + words[at + 4 :])
    places, pending = [], [document]
    for parent in pending:
        for key in parent if isinstance(parent, dict) else range(len(parent)):
            places.append((parent, key))
            if isinstance(parent[key], list | dict):
                pending.append(parent[key])
    (parent, key), (other, other_key) = rng.choices(places, k=2)
    way = rng.random()
    if way < 0.15:
        del parent[key]
    elif way < 0.3 and isinstance(parent, list):
        parent.insert(key, copy.deepcopy(parent[key]))
    else:
        parent[key] = copy.deepcopy(other[other_key] if way < 0.5 else rng.choice(ODD_VALUES))
    return sealed(document, words)
