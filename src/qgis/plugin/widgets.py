"""QGIS's own widgets, each mended where it would lose a value or hide a layer or column that the program can use.

Processing calls these classes to make a parameter's widget, in the dialog, in batch mode and in the model builder.
"""

from __future__ import annotations

import re
from typing import Any

from processing.gui.wrappers import WidgetWrapperFactory
from processing.tools.dataobjects import createContext
from qgis.core import (
    Qgis,
    QgsFeatureRequest,
    QgsFieldProxyModel,
    QgsMapLayerProxyModel,
    QgsProcessingModelChildParameterSource,
    QgsProcessingParameterField,
    QgsUnitTypes,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.gui import QgsFieldComboBox, QgsMapLayerComboBox, QgsProcessingModelerParameterWidget
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QComboBox, QDoubleSpinBox, QWidget

from . import layers
from .roles import POINTS

# The units that the program reads, in metres, by each of their names.
METRES = {
    **dict.fromkeys(["", "m", "metre", "metres", "meter", "meters"], 1.0),
    **{"km": 1000.0, "cm": 0.01, "mm": 0.001, "yd": 0.9144},
    **dict.fromkeys(["ft", "foot", "feet"], 0.3048),
    **dict.fromkeys(["usft", "us-ft", "ftus"], 1200 / 3937),
    **dict.fromkeys(["mi", "mile", "miles"], 1609.344),
}
LIKE_A_NUMBER = re.compile(r"\s*[<>NSEW]?\s*[-+]?[.,]?\d")
ROWS_LOOKED_AT = 1000
LayerFilters = getattr(Qgis, "LayerFilters", None) or QgsMapLayerProxyModel.Filters


def parts(widget: QWidget, kind: type) -> list[Any]:
    """The widget or its children that are of one of QGIS's classes. Python sees some of those as Qt's own."""
    return [sip.cast(each, kind) for each in [widget, *widget.findChildren(QWidget)] if each.inherits(kind.__name__)]


class Mended:
    """Making one gives QGIS's own wrapper, after `mend` or `mend_in_model` has seen it."""

    def __new__(cls, parameter: Any, *place: object) -> Any:
        metadata = parameter.metadata()
        parameter.setMetadata({})
        wrapper = WidgetWrapperFactory.create_wrapper(parameter, *place)
        parameter.setMetadata(metadata)
        (cls.mend_in_model if isinstance(wrapper, QgsProcessingModelerParameterWidget) else cls.mend)(wrapper)
        return wrapper

    @staticmethod
    def mend(wrapper: Any) -> None:
        raise NotImplementedError

    @staticmethod
    def mend_in_model(widget: Any) -> None:
        pass


class Distance(Mended):
    """QGIS shows "500ft" from a saved model as 0, and ignores the chosen unit while the widget is out of sight."""

    @staticmethod
    def mend(wrapper: Any) -> None:
        read, show = wrapper.parameterValue, wrapper.setParameterValue

        def value() -> object:
            widget, found = wrapper.wrappedWidget(), read()
            units = widget.findChild(QComboBox)
            if units is None or not isinstance(found, float):
                return found
            number = widget.findChild(QDoubleSpinBox).value()
            size = QgsUnitTypes.fromUnitToUnitFactor(
                QgsUnitTypes.DistanceUnit(units.currentData()), QgsUnitTypes.DistanceUnit.DistanceMeters
            )
            if size == 1:
                return number
            # With its unit, so that the program can refuse it on a local grid.
            name = next((name for name, metres in METRES.items() if metres == size), None)
            return f"{number!r}{name}" if name else f"{number * size!r}m"

        def set_value(value: object, context: object) -> None:
            for units in wrapper.wrappedWidget().findChildren(QComboBox):
                units.setCurrentIndex(units.findData(int(QgsUnitTypes.DistanceUnit.DistanceMeters)))
            show(in_metres(value), context)

        wrapper.parameterValue, wrapper.setParameterValue = value, set_value

    @staticmethod
    def mend_in_model(widget: Any) -> None:
        show = widget.setWidgetValue

        def set_value(sources: Any) -> None:
            for source in sources if isinstance(sources, list) else [sources]:
                if isinstance(source, QgsProcessingModelChildParameterSource) and isinstance(source.staticValue(), str):
                    source.setStaticValue(in_metres(source.staticValue()))
            show(sources)

        widget.setWidgetValue = set_value


def in_metres(value: object) -> object:
    """Text that is no distance gives None."""
    if not isinstance(value, str):
        return value
    text = value.strip().lower()
    number = re.sub(r"[a-z-]*$", "", text)
    try:
        return float(number) * METRES[text[len(number) :]]
    except (KeyError, ValueError):
        return None


class NumberColumn(Mended):
    """Offers text columns too where they hold numbers, as in a CSV, or among assays such as "<0.01"."""

    @staticmethod
    def mend(wrapper: Any) -> None:
        bind, parameter = wrapper.postInitialize, wrapper.parameterDefinition()

        def suit(parent: Any) -> None:
            context = createContext()
            layer, _ = layers.behind(parent.parameterValue(), context)
            is_open = layer is not None and has_numbers_as_text(layer)
            types, filters = QgsProcessingParameterField.DataType, QgsFieldProxyModel.Filter
            parameter.setDataType(types.Any if is_open else types.Numeric)
            for box in parts(wrapper.wrappedWidget(), QgsFieldComboBox):
                box.setFilters(filters.AllTypes if is_open else filters.Numeric)

        def bind_after_us(wrappers: list[Any]) -> None:
            for parent in wrappers:
                if parent.parameterDefinition().name() == parameter.parentLayerParameterName():
                    suit(parent)
                    parent.widgetValueHasChanged.connect(suit)
            bind(wrappers)

        wrapper.postInitialize = bind_after_us


def has_numbers_as_text(layer: QgsVectorLayer) -> bool:
    texts = [index for index, field in enumerate(layer.fields()) if not field.isNumeric()]
    rows = layer.getFeatures(QgsFeatureRequest().setSubsetOfAttributes(texts).setLimit(ROWS_LOOKED_AT))
    return any(isinstance(row[index], str) and LIKE_A_NUMBER.match(row[index]) for row in rows for index in texts)


class Samples(Mended):
    """Offers tables beside points, as their columns may hold coordinates, and starts on points."""

    @staticmethod
    def mend(wrapper: Any) -> None:
        create, parameter = wrapper.createWrappedWidget, wrapper.parameterDefinition()

        def create_widget(context: object) -> Any:
            widget, filters = create(context), QgsMapLayerProxyModel.Filter
            for box in parts(widget, QgsMapLayerComboBox):
                chosen = box.currentLayer()
                shapes = filters.PointLayer if POINTS in parameter.dataTypes() else filters.HasGeometry
                box.setFilters(LayerFilters(shapes | filters.NoGeometry))
                offered = [chosen, *map(box.layer, range(box.count()))]
                is_optional = parameter.flags() & parameter.Flag.FlagOptional
                box.setLayer(chosen if is_optional else min(offered, key=unlikeliness))
            return widget

        wrapper.createWrappedWidget = create_widget


def unlikeliness(layer: QgsVectorLayer | None) -> int:
    """Points are likelier to be the samples than a table, and a table likelier than the lease."""
    kinds = QgsWkbTypes.GeometryType
    return 3 if layer is None else {kinds.PointGeometry: 0, kinds.NullGeometry: 1}.get(layer.geometryType(), 2)
