"""python -m benchmarks [SUITE]...: rerun suites, and rewrite their parts of the page."""

import sys

from benchmarks.suites import SUITES
from benchmarks.timing import DOCS

PAGE = DOCS / "performance.md"

if unknown := set(sys.argv[1:]) - SUITES.keys():
    sys.exit(f"no suite {min(unknown)}; there are {', '.join(SUITES)}")
for name in sys.argv[1:] or SUITES:
    if (text := SUITES[name]()) is None:
        print(f"{name}: its peer is not installed, so its figures are left as they are")
        continue
    print(text, end="\n\n", flush=True)
    start, end = f"<!-- {name} -->\n", f"\n<!-- /{name} -->"
    before, _, rest = PAGE.read_text().partition(start)
    PAGE.write_text(before + start + text + end + rest.partition(end)[2])
