"""A chain as a QGIS model. Its inputs are copies of its steps' own parameters, with their help."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelComponent,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingParameterDefinition,
)
from qgis.core import QgsProcessingModelChildParameterSource as Source
from qgis.PyQt.QtCore import QPointF, QSizeF
from qgis.PyQt.QtGui import QIcon

from ...core.base.messages import SirgasError
from ..framework.algorithm import GROUPS, ICONS, WORDS
from ..framework.choice_widgets import choice_metadata
from ..framework.delivery import as_one_run
from ..framework.log import Cancelled
from ..framework.manual import manual_url
from ..framework.reloading import successor_of
from ..framework.run import Run
from ..framework.threads import in_lasting_thread
from ..layers.destination import destination_of, given_name
from .chains import Ask, Chain, Result, Step

# The designer's canvas, in its own units: a column each for the inputs, the steps and the outputs.
INPUTS_X = 160
STEPS_X = 520
OUTPUTS_X = 860
INPUT_SPACING = 70
STEP_SPACING = 170
OUTPUT_SPACING = 55
FIRST_INPUT_Y = 40
FIRST_STEP_Y = 80
FIRST_OUTPUT_Y = 130
BOX_SIZE = QSizeF(260, 42)


class Model(QgsProcessingModelAlgorithm):
    def __init__(self, chain: Chain) -> None:
        super().__init__()
        self.chain = chain
        self._refusal = ""
        """Why the model may not run. It is found as the run is prepared, and raised as it starts."""
        self._layer_names: dict[str, str] = {}
        """For each output that is a layer, its name in the project."""
        _build(self, chain)
        self._describe_outputs()
        self._translate_choices()

    def _translate_choices(self) -> None:
        """Give each choice our translated box. `_build` leaves it out, since it also makes the designer's copy."""
        for parameter in self.parameterDefinitions():
            if parameter.type() == "enum":
                parameter.setMetadata(choice_metadata())

    def _describe_outputs(self) -> None:
        """Give each output the help that it has in its step, and make the intermediate ones optional."""
        intermediate = _intermediate_outputs(self.chain)
        for output in self.destinationParameterDefinitions():
            step_id, _, name = output.name().partition(":")  # As in "fit:REPORT".
            original = self.childAlgorithm(step_id).algorithm().parameterDefinition(name)
            output.setHelp(original.help())
            if output.name() in intermediate:
                output.setFlags(output.flags() | output.Flag.FlagOptional)

    def name(self) -> str:
        return self.chain.key

    def groupId(self) -> str:
        return "models"

    def tags(self) -> list[str]:
        return [*WORDS.split(), "rbmc", "model", "modelo"]

    def helpUrl(self) -> str:
        return manual_url(self.chain.page)

    def svgIconPath(self) -> str:
        return str(ICONS / "model.svg")

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def createInstance(self) -> Model:
        return successor_of(self) or Model(self.chain)

    def prepareAlgorithm(self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: object) -> bool:
        in_lasting_thread(context, lambda: self._prepare(Run(self, parameters, context)))
        return True

    def _prepare(self, run: Run) -> None:
        self._refusal = _overwriting_error(run)
        for output in self.destinationParameterDefinitions():
            if output.type() == "sink":
                self._layer_names[output.name()] = given_name(run, output.name()) or output.description()

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        if self._refusal:
            raise QgsProcessingException(self._refusal)
        parameters = self._with_defaults(parameters)
        results = in_lasting_thread(context, partial(self._run_steps, parameters, context, feedback))
        self._name_layers(results, context)
        return results

    def _with_defaults(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Return the parameters with the model's default choices, and a temporary place for intermediate outputs.

        For a choice that is left unset, QGIS would take the step's default instead.
        """
        choices = [parameter for parameter in self.parameterDefinitions() if parameter.type() == "enum"]
        unset = [choice for choice in choices if not parameters.get(choice.name())]
        completed = parameters | _defaults(unset)
        for output in _intermediate_outputs(self.chain):
            completed[output] = parameters.get(output) or "TEMPORARY_OUTPUT"
        return completed

    def _name_layers(self, results: dict[str, Any], context: QgsProcessingContext) -> None:
        """Name each layer that will be loaded as the user did, or by its label. QGIS would call them all OUTPUT."""
        for output, layer_name in self._layer_names.items():
            destination = results.get(output)
            if isinstance(destination, str) and context.willLoadLayerOnCompletion(destination):
                context.layerToLoadOnCompletionDetails(destination).name = layer_name

    def _run_steps(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        """Run the steps, and return their results. A cancelled run has none, and loads no layer."""
        try:
            with as_one_run():
                results: dict[str, Any] = super().processAlgorithm(parameters, context, feedback)
                if feedback and feedback.isCanceled():
                    raise Cancelled  # So that `as_one_run` brings back the files that were replaced.
        except Cancelled:
            context.setLayersToLoadOnCompletion({})
            return {}
        return results


def _intermediate_outputs(chain: Chain) -> list[str]:
    """Return the model's outputs that a later step reads. They are temporary unless the user asks for them."""
    read_by_steps = []
    for step in chain.steps:
        read_by_steps += [value for value in step.values.values() if isinstance(value, Result)]
    outputs = []
    for step in chain.steps:
        outputs += [f"{step.id}:{name}" for name in step.outputs if Result(step.id, name) in read_by_steps]
    return outputs


def _overwriting_error(run: Run) -> str:
    """Return the error for an output that would replace an input of the model, or "" if none would.

    The steps cannot check this, since each sees only its own inputs.
    """
    try:
        _claim_outputs(run)
    except SirgasError as error:
        return str(error)
    return ""


def _claim_outputs(run: Run) -> None:
    """Claim the file of each output. That raises an error if it is the file of an input or of an earlier output."""
    for output in run.algorithm.destinationParameterDefinitions():
        name = output.name()
        is_layer = output.type() == "sink"
        if is_layer:
            target = destination_of(run, name)
            run.claim(name, target.path, target.table)
        elif run.destination(name) != "TEMPORARY_OUTPUT":
            run.claim(name, run.destination(name))


def definition(chain: Chain) -> dict[str, object]:
    """Return the chain as QGIS stores a model."""
    model = QgsProcessingModelAlgorithm()
    _build(model, chain)
    return model.toVariant()


def _build(model: QgsProcessingModelAlgorithm, chain: Chain) -> None:
    """Give an empty model the chain's steps, inputs and outputs."""
    empty = QgsProcessingModelAlgorithm(chain.title, GROUPS["models"]).toVariant()
    # From QGIS 3.26 on, a versioned model names its outputs after their labels, which change with the language.
    empty.pop("internal_version", None)
    model.loadVariant(empty)
    model.setHelpContent({"ALG_DESC": chain.help})
    # Each box is added empty and filled in place, since QGIS declares a box's algorithm again for every copy of it.
    empty_box = QgsProcessingModelChildAlgorithm()
    for row, step in enumerate(chain.steps):
        empty_box.setChildId(step.id)
        model.addChildAlgorithm(empty_box)
        _fill_box(model, step, row)
    model.setParameterOrder(_input_names(chain))
    model.updateDestinationParameters()


def _fill_box(model: QgsProcessingModelAlgorithm, step: Step, row: int) -> None:
    """Make the model's empty box a step, and add the inputs that it asks for to the model."""
    child = model.childAlgorithm(step.id)
    child.setAlgorithmId(step.algorithm)
    child.setDescription(step.label)
    algorithm = child.algorithm()
    _place_box(child, STEPS_X, FIRST_STEP_Y + STEP_SPACING * row)
    # The designer of QGIS 3.22 marks a step as broken unless its defaults are written out.
    unset = [parameter for parameter in algorithm.parameterDefinitions() if parameter.name() not in step.values]
    for name, value in (step.values | _defaults(unset)).items():
        if isinstance(value, Ask):
            _add_input(model, algorithm.parameterDefinition(name), value)
        child.addParameterSources(name, [_parameter_source(value)])
    child.setModelOutputs(_outputs(step, algorithm, row))


def _parameter_source(value: object) -> Source:
    if isinstance(value, Ask):
        return Source.fromModelParameter(value.name)
    if isinstance(value, Result):
        return Source.fromChildOutput(value.step, value.name)
    return Source.fromStaticValue(value)


def _outputs(step: Step, algorithm: QgsProcessingAlgorithm, row: int) -> dict[str, QgsProcessingModelOutput]:
    """Return a step's outputs by name. An only output takes the step's label."""
    outputs = {}
    for place, name in enumerate(step.outputs):
        label = step.label if len(step.outputs) == 1 else algorithm.parameterDefinition(name).description()
        output = QgsProcessingModelOutput(name, label)
        output.setChildId(step.id)
        output.setChildOutputName(name)
        _place_box(output, OUTPUTS_X, FIRST_OUTPUT_Y + STEP_SPACING * row + OUTPUT_SPACING * place)
        outputs[name] = output
    return outputs


def _input_names(chain: Chain) -> list[str]:
    """Return the model's inputs in the order in which its steps first ask for them."""
    names = []
    for step in chain.steps:
        for value in step.values.values():
            if isinstance(value, Ask) and value.name not in names:
                names.append(value.name)
    return names


def _defaults(parameters: Iterable[QgsProcessingParameterDefinition]) -> dict[str, Any]:
    """Return the default of each parameter that has one, by its name."""
    return {
        parameter.name(): parameter.defaultValue() for parameter in parameters if parameter.defaultValue() is not None
    }


def _add_input(model: QgsProcessingModelAlgorithm, original: QgsProcessingParameterDefinition, ask: Ask) -> None:
    """Add a copy of a step's parameter to the model as an input, unless an earlier step has added it."""
    if model.parameterDefinition(ask.name):
        return
    parameter = original.clone()
    parameter.setName(ask.name)
    model.setHelpContent({**model.helpContent(), ask.name: original.help()})
    parameter.setDescription(ask.label or parameter.description())
    parameter.setIsDynamic(False)
    if ask.default:
        parameter.setDefaultValue(ask.default)
    if ask.default or ask.is_required:
        parameter.setFlags(parameter.flags() & ~parameter.Flag.FlagOptional)
    if parameter.type() == "enum":
        parameter.setMetadata({})  # A saved copy must not name the folder that the plugin is installed in.
    component = QgsProcessingModelParameter(ask.name)
    _place_box(component, INPUTS_X, FIRST_INPUT_Y + INPUT_SPACING * len(model.parameterComponents()))
    model.addModelParameter(parameter, component)


def _place_box(box: QgsProcessingModelComponent, x: float, y: float) -> None:
    box.setPosition(QPointF(x, y))
    box.setSize(BOX_SIZE)
