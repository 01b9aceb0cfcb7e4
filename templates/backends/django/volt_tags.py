"""{% volt "main.ts" %} links an entry: from `volt dev` while it runs, else from the build."""

import json
from pathlib import Path
from urllib.parse import quote

from django import template
from django.conf import settings
from django.utils.html import format_html_join

PROJECT = Path(__file__).parent
HOT_FILE = PROJECT / ".volt/hot"
MANIFEST = PROJECT / "static/volt/manifest.json"

register = template.Library()


@register.simple_tag
def volt(entry):
    if settings.DEBUG and HOT_FILE.exists():
        base = HOT_FILE.read_text().strip().rstrip("/")
        styles, preloads, script = [f"@volt/css/{entry}"], [], entry
    else:
        # Not static(): chunks import each other by the names that Volt gave them.
        base = f"{settings.STATIC_URL}volt"
        manifest = json.loads(MANIFEST.read_bytes())
        record = manifest[entry]
        styles, script = record.get("css", []), record["file"]
        preloads = [manifest[key]["file"] for key in record.get("imports", [])]

    def tags(html, paths):
        return format_html_join("", html, ((f"{base}/{quote(path, '/@')}",) for path in paths))

    return (
        tags('<link rel="stylesheet" href="{}">', styles)
        + tags('<link rel="modulepreload" href="{}">', preloads)
        + tags('<script type="module" src="{}"></script>', [script])
    )
