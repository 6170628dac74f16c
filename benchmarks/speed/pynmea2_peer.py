"""The peer of a replay: pynmea2 parses each line of a stamped log, and its fields are read."""

import sys

import pynmea2

with open(sys.argv[1]) as log:
    for line in log:
        try:
            sentence = pynmea2.parse(line.partition(" ")[2])
        except pynmea2.ParseError:
            continue
        for field in sentence.fields:
            getattr(sentence, field[1])
