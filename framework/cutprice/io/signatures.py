"""The formats that a file's own words give away, whether or not any reader takes them."""

from __future__ import annotations

import re

_REACH = 20_000
_TOP = r"\A(?:\s*(?:#|%|//|\\|!|\*[ \t\n])[^\n]*\n)*+\s*"  # after any comments

# The first that is found counts.
_SIGNATURES = {
    name: re.compile(pattern, re.IGNORECASE | re.MULTILINE)
    for name, pattern in {
        "Matrix Market": r'^[ \t"]*%+ ?MatrixMarket',
        "Nexus": r"^[ \t]*(?:#nexus\b|begin\s+(?:distances|taxa)\s*;)",
        "MEGA": r'\A[\s"]*#mega\b',
        "GraphML": r"\A\s*(?=<)[\s\S]*?[<:]graphml",
        "GEXF": r"\A\s*(?=<)[\s\S]*?[<:]gexf\b",
        "HTML": r"\A\s*<(?:!doctype html|html|table)\b",
        "XML": r"\A\s*<(?:\?xml|!doctype)\b",
        "JSON": _TOP + r'(?:\{\s*"[^"\n]*"\s*:|\[\s*[\[{]\s*[-\d"\[])',
        "GML": r"^[ \t]*graph\s*\[\s*[a-z]",
        "DOT": _TOP + r'(?:/\*[\s\S]*?\*/\s*)?(?:strict\s+)?(?:di)?graph\b\s*(?:"[^"]*"|\w*)\s*\{',
        "Pajek": r'^[ \t"]*\*vertices[\s,;"]+\d',
        "LEDA": _TOP + r"LEDA\.GRAPH\b",
        "UCINET DL": _TOP + r"dl[\s,]+n[rc]?\s*=\s*\d",
        "GDF": r"\A\s*nodedef>",
        "graph6": r"\A>>(?:graph6|sparse6|digraph6)<<|\A(?-i:[:&]?[?-~]*[?@^`{}~][?-~]*)\n\Z",
        "SteinLib STP": r"\A\s*33D32945\b",
        "TSPLIB": r'^[ \t"]*(?:EDGE_WEIGHT_TYPE|(?:EDGE_WEIGHT|NODE_COORD|EDGE_DATA)_SECTION)\b',
        "qbsolv": r"^p qubo \S+ \d",
        "DIMACS CNF": r"^p w?cnf \d+ \d",
        "DIMACS": r"^p (?:edges?|col|sp) \d+ \d",
        "QPLIB": _TOP + r"\S[^\n]*\n\s*[LDCQ][CBMIG][NBLDCQ]\b[^\n]*\n\s*m(?:in|ax)imi[sz]e\b",
        "LP": _TOP
        + r"m(?:in|ax)(?:imi[sz]e|imum)?\s[\s\S]*?"
        + r"(?:\bobj\w*\s*:|\[[^\]]*[*^]|^\s*(?:subject to|s\.?t\.?|bounds|binar(?:y|ies)|bin) *$)",
        "MPS": r"^ROWS[ \t]*\n\s+[NELG]\s+\S",
        "OPB": r"\A\* #variable= ",
        "AMPL data": r"^[ \t]*(?:param|set)\b[^\n;]*:=",
        "FASTA": r"\A>[^\n]*\n[a-z*-]{10,}$",
        "Newick": r"\A\s*\([^;]*,[^;]*\)[^;\s]*;\s*\Z",
    }.items()
}


def signature_of(text: str) -> str | None:
    """The name of the format."""
    top = text[:_REACH]
    if not top.strip("0123456789.eE+-,; \t\n"):
        return None
    for name, pattern in _SIGNATURES.items():
        if pattern.match(top) if pattern.pattern.startswith(r"\A") else pattern.search(top):
            return name
    return None
