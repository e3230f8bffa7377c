#!/usr/bin/env python3
"""A chemist's usual baseline on the HIV data: fingerprint_forest.py MOLECULES TRAIN TEST

A random forest of 300 trees on Morgan fingerprints of radius 2 and 2,048 bits. It prints the area under the ROC curve,
and on standard error the processor time of the forest alone."""
import itertools
import re
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rdkit import Chem
from rdkit.Chem import rdFingerprintGenerator
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import roc_auc_score


def molecules_in(path: Path) -> dict[str, Any]:
    """The facts have no charges, so the molecules are taken as they are, without RDKit's checks of valence."""
    molecules: dict[str, Any] = {}
    with path.open() as lines:
        facts = (line.replace("(", ",").rstrip(").\n").split(",") for line in lines)
        for (kind, name), rows in itertools.groupby(facts, lambda fact: fact[:2]):
            molecule = molecules.setdefault(name, Chem.RWMol())
            for _, _, number, second, third in rows:
                if kind == "atom":
                    atom = Chem.Atom(second.capitalize())
                    atom.SetNumExplicitHs(int(third))
                    atom.SetNoImplicit(True)
                    molecule.AddAtom(atom)
                elif int(number) < int(second):
                    molecule.AddBond(int(number) - 1, int(second) - 1, Chem.BondType.names[third.upper()])
    return molecules


def fingerprints_and_classes(molecules: dict[str, Any], examples: Path) -> tuple[NDArray[np.uint8], list[bool]]:
    generator = rdFingerprintGenerator.GetMorganGenerator(radius=2, fpSize=2048)
    labelled = re.findall(r"(pos|neg)\(active\((\w+)\)", examples.read_text())
    matrix = np.zeros((len(labelled), 2048), np.uint8)
    for row, (_, name) in zip(matrix, labelled):
        molecules[name].UpdatePropertyCache(strict=False)
        Chem.FastFindRings(molecules[name])
        row[list(generator.GetFingerprint(molecules[name]).GetOnBits())] = 1
    return matrix, [label == "pos" for label, _ in labelled]


def main() -> None:
    molecules = molecules_in(Path(sys.argv[1]))
    train, test = (fingerprints_and_classes(molecules, Path(name)) for name in sys.argv[2:4])
    start = time.process_time()
    chances = RandomForestClassifier(300, random_state=1).fit(*train).predict_proba(test[0])[:, 1]
    print(f"seconds forest={time.process_time() - start}", file=sys.stderr)
    print(roc_auc_score(test[1], chances))


if __name__ == "__main__":
    main()
