"""Where a visitor's files are kept, and the limits of a shared server."""

import hashlib
import ipaddress
import os
import re
import secrets
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st

from lrp_core.io.store import Store, home_folder

COOKIE = "lrp_workspace"
_KEY = re.compile(r"[0-9a-f]{32}")
_PROXY_HEADERS = {"forwarded", "via", "x-forwarded-for", "x-forwarded-host", "x-real-ip"}
_YEAR = 365 * 24 * 3600


def is_shared() -> bool:
    """Return whether this visitor may be someone other than the machine's owner."""
    if "shared" not in st.session_state:
        address = st.get_option("server.address")
        st.session_state["shared"] = reachable_from_elsewhere(address, st.context.headers)
    return st.session_state["shared"]


def reachable_from_elsewhere(address: str | None, headers: Mapping[str, str]) -> bool:
    """Return whether the server is bound beyond loopback, proxied, or known by another name."""
    named = {name.lower(): value for name, value in headers.items()}
    return (
        os.environ.get("LRP_SHARED", "0") not in ("", "0")
        or not _is_loopback(address)
        or bool(_PROXY_HEADERS & named.keys())
        or not _is_loopback(urlsplit(f"//{named.get('host', 'localhost')}").hostname)
    )


def current_store() -> Store:
    """Return the store of saved scenarios: the owner's, or a private one on a shared server."""
    if not is_shared():
        return Store(home_folder() / "scenarios")
    return Store(home_folder() / "visitors" / _folder_name(), quota())


def work_folder() -> Path:
    """Return this browser's folder of work in progress."""
    return home_folder() / "work" / _folder_name()


def quota() -> int | None:
    """Return how many bytes a visitor may store, or None on the owner's machine."""
    return int(setting("LRP_QUOTA_MB", 50) * 1024**2) if is_shared() else None


def time_cap() -> float:
    """Return the most seconds that any one run or study may take."""
    return setting("LRP_TIME_CAP", 120 if is_shared() else 86_400)


def setting(name: str, default: float) -> float:
    """Return a positive number from the environment, or else the default."""
    text = os.environ.get(name, "")
    return float(text) if re.fullmatch(r"\d*\.?\d+", text) and float(text) > 0 else default


def cookie_script() -> str:
    """Return a script that puts the key in a cookie, which survives a reload and is in no link.

    Safari drops such a cookie after seven days, so each visit renews it, and an open tab hourly.
    """
    cookie = f"{COOKIE}={_visitor_key()}; path=/; max-age={_YEAR}; SameSite=Lax"
    return f"""
window.lrpRenew = () => {{
  document.cookie = "{cookie}" + (location.protocol === "https:" ? "; Secure" : "");
}};
window.lrpRenew();
window.lrpRenewing ??= setInterval(() => window.lrpRenew(), 3600 * 1000);
"""


def _folder_name() -> str:
    """Return a hash of the visitor's key, so that a listing of folders gives no key away."""
    return hashlib.sha256(_visitor_key().encode()).hexdigest()[:32]


def _visitor_key() -> str:
    if "visitor" not in st.session_state:
        given = str(st.context.cookies.get(COOKIE, ""))
        st.session_state["visitor"] = given if _KEY.fullmatch(given) else secrets.token_hex(16)
    return st.session_state["visitor"]


def _is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False
