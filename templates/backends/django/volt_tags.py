"""Links Volt's entries: from `volt dev` while it runs, else from the build.

    {% volt "main.ts" %}
    {% volt "main.ts" "print.css" data_turbo_track="reload" %}

Keywords become attributes of every tag. The request's CSP nonce is added by itself.
Built files are served from STATIC_URL, or from the URL in the setting VOLT_URL.
"""

import json
from functools import lru_cache
from pathlib import Path
from urllib.parse import quote

from django import template
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join

PROJECT = Path(__file__).parent
HOT_FILE = PROJECT / ".volt/hot"
STYLESHEETS = (".css", ".pcss", ".scss", ".sass", ".less", ".styl")

register = template.Library()


@register.simple_tag(name="volt", takes_context=True)
def volt_tag(context, *entries, **attributes):
    return volt(*entries, **{"nonce": nonce_of(context), **attributes})


def volt(*entries, **attributes):
    """The same tags, for a view or for Jinja."""
    if settings.DEBUG and HOT_FILE.exists():
        base = HOT_FILE.read_text().strip()
        styles, preloads, scripts = dev_files(entries)
    else:
        # Not static(): chunks import each other by the names that Volt gave them.
        base = getattr(settings, "VOLT_URL", f"{settings.STATIC_URL}volt")
        styles, preloads, scripts = built_files(entries)

    attributes = {name.replace("_", "-"): value for name, value in attributes.items()}

    def tags(html, paths):
        urls = (f"{base.rstrip('/')}/{quote(path, '/@')}" for path in dict.fromkeys(paths))
        return format_html_join("", html, ((url, flatatt(attributes)) for url in urls))

    html = (
        tags('<link rel="stylesheet" href="{}"{}>', styles)
        + tags('<link rel="modulepreload" href="{}"{}>', preloads)
        + tags('<script type="module" src="{}"{}></script>', scripts)
    )
    # Volt reads this one for the styles and chunks that it adds later.
    nonce = attributes.get("nonce")
    return format_html('<meta property="csp-nonce" nonce="{}">{}', nonce, html) if nonce else html


def nonce_of(context):
    """From Django's own CSP support, or from django-csp. Both make it when it is first read."""
    nonce = context.get("csp_nonce", getattr(context.get("request"), "csp_nonce", None))
    return None if nonce is None else str(nonce) or None


def dev_files(entries):
    styles = [entry if entry.endswith(STYLESHEETS) else f"@volt/css/{entry}" for entry in entries]
    scripts = [entry for entry in entries if not entry.endswith(STYLESHEETS)]
    # A script brings the client for hot updates with it.
    return styles, [], scripts or ["@volt/client"]


def built_files(entries):
    manifest = read_manifest() if settings.DEBUG else manifest_once()
    styles, preloads, scripts = [], [], []
    for entry in entries:
        if entry not in manifest:
            raise ImproperlyConfigured(
                f'Volt has not built "{entry}". Add it to `entry` in volt.config.ts, and run `volt build`.'
            )
        record = manifest[entry]
        styles += record.get("css", [])
        preloads += [manifest[key]["file"] for key in record.get("imports", [])]
        (styles if record["file"].endswith(".css") else scripts).append(record["file"])
    return styles, preloads, scripts


def read_manifest():
    for folder in filter(None, [PROJECT / "static", settings.STATIC_ROOT]):
        file = Path(folder, "volt/manifest.json")
        if file.exists():
            return json.loads(file.read_bytes())
    raise ImproperlyConfigured("Volt has no build and no dev server. Run `volt dev` or `volt build`.")


manifest_once = lru_cache(maxsize=None)(read_manifest)
