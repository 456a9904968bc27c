"""The two instances of docs/views.md."""

import json
import re
from pathlib import Path

PAGE = (Path(__file__).parents[3] / "docs" / "views.md").read_text(encoding="utf-8")
SCHOOL, WARD = map(json.loads, re.findall(r"^```json\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE))
