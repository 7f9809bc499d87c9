"""Tests a method's claims."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from . import _abi
from ._callbacks import Guard
from ._method import Method, as_method
from ._native import create, invoke, name_of
from ._options import Options, options_to_c

Verdict = Literal["pass", "fail", "not-claimed", "not-applicable"]


@dataclass(frozen=True)
class Finding:
    """One test's result."""

    verdict: Verdict
    figure: float
    """What was measured; NaN if there is no figure."""
    text: str


@dataclass(frozen=True, eq=False)
class Report:
    """The findings on one method, by the test's name. It prints as a table."""

    findings: dict[str, Finding]

    def __getitem__(self, name: str) -> Finding:
        return self.findings[name]

    @property
    def failures(self) -> list[str]:
        """The names of the tests that failed."""
        return [name for name, finding in self.findings.items() if finding.verdict == "fail"]

    def __str__(self) -> str:
        width = max(map(len, self.findings), default=0)
        return "\n".join(f"{name:{width}}  {finding.verdict:14}  {finding.text}"
                         for name, finding in self.findings.items())


def check(method: Method | str, options: Options = Options()) -> Report:
    """Measures a method's order, symplecticity, reversibility and drift, and seeks common faults.

    An exception in a method written in Python comes out of this call.
    """
    found, report = as_method(method), Report({})
    with Guard() as guard:
        handle = create(guard, "check", "new", found._table, options_to_c(options))
    for index in range(invoke("check_count", handle)):
        finding = _abi.toda_finding.from_address(invoke("check_at", handle, index))
        report.findings[finding.name.decode()] = Finding(
            name_of(_abi.toda_verdict, finding.verdict), finding.figure,
            finding.text.decode(errors="replace"))
    return report
