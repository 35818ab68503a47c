"""The commands of the thiessen program as QGIS Processing algorithms."""

from .provider import Plugin


def classFactory(_iface: object) -> Plugin:
    return Plugin()
