"""A history as a networkx graph, with its printed, drawn and exported forms. Importing this module loads networkx."""

from __future__ import annotations

import dataclasses
import functools
import html
import io
import math
import os
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import networkx

from bezout.proofs import appendix, drawing, typesetting
from bezout.proofs.derivation import derivation, names_in
from bezout.proofs.errors import InputError
from bezout.proofs.history import Origin, Stage, Step, last_form, origin_of, origins_in, steps_behind
from bezout.proofs.identities import identity_latex, identity_text, name_latex
from bezout.proofs.showing import as_text
from bezout.proofs.storage import write_whole
from bezout.proofs.typesetting import text_latex

_MAX_TEXT = 4000
# MathJax gives up on a formula of 5,120 characters.
_MAX_FORMULA = 4500


def _is_summed_up_by_its_fields(value: Any) -> bool:
    is_result = dataclasses.is_dataclass(value) and hasattr(value, "_made_by")
    return is_result and any(map(typesetting.is_formula, typesetting.public_fields(value).values()))


def _text(value: Any) -> str:
    text = type(value).__name__ if _is_summed_up_by_its_fields(value) else as_text(value)
    text = text if len(text) <= _MAX_TEXT else text[: _MAX_TEXT - 3] + "..."
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def _operation_text(operation: Any) -> str:
    x, c = [f"{operation.side} {i}" for i in operation.indices], [f"({_text(c)})" for c in operation.coefficients]
    if operation.kind in ("append", "drop"):
        return f"{operation.kind} {', '.join(x)}, all zero"
    if operation.kind == "swap":
        return f"{x[0]} ↔ {x[1]}"
    if operation.kind == "block":
        return f"{x[0]}, {x[1]} ← {c[0]}·{x[0]} + {c[1]}·{x[1]}, {c[2]}·{x[0]} + {c[3]}·{x[1]}"
    return f"{x[0]} ← {c[0]}·{x[0]}" if operation.kind == "scale" else f"{x[0]} ← {x[0]} + {c[0]}·{x[1]}"


def _applied(operation: Any, M: Any) -> Any:
    if operation.side == "column":
        return _applied(operation._replace(side="row"), M.transpose()).transpose()
    if operation.kind == "append":
        return M._like([*M.rows(), *[[M.base_ring().zero()] * M.ncols()] * len(operation.indices)])
    if operation.kind == "drop":
        assert not any(map(any, M.rows()[operation.indices[0] :]))
        return M._like(M.rows()[: operation.indices[0]])
    rows, c, (i, j) = list(M.rows()), operation.coefficients, (operation.indices[0], operation.indices[-1])
    pairs = list(zip(rows[i], rows[j]))
    if operation.kind == "swap":
        rows[i], rows[j] = rows[j], rows[i]
    elif operation.kind == "block":
        rows[i], rows[j] = [c[0] * x + c[1] * y for x, y in pairs], [c[2] * x + c[3] * y for x, y in pairs]
    else:
        rows[i] = [c[0] * x if operation.kind == "scale" else x + c[0] * y for x, y in pairs]
    return M._like(rows)


class History(networkx.DiGraph):
    """A directed acyclic graph whose nodes are numbered so that every edge leads to a higher number.

    Every attribute is text. A node has a ``kind`` and a ``label``. An "object" has its ``text``; an "operation" has its
    ``theorem``, ``identity`` and ``assumptions``; an "elementary operation" has no more. An edge has a ``role``.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._values: dict[int, Any] = {}
        self._details: dict[int, tuple[Any, list[Any]]] = {}

    @functools.cached_property
    def _identities(self) -> dict[int, tuple[str, ...]]:
        """Made on first use, since the pickles of earlier releases have none."""
        return {}

    @property
    def _whole(self) -> History:
        """The graph that holds the objects. A subgraph, like any view, knows the graph that it shows."""
        shown = getattr(self, "_graph", None)
        return shown._whole if isinstance(shown, History) else self

    def _with_objects(self, twin: History) -> History:
        twin._values, twin._details = self._whole._values, self._whole._details
        twin._identities = self._whole._identities
        return twin

    def copy(self, as_view: bool = False) -> History:
        return self._with_objects(super().copy(as_view))

    def reverse(self, copy: bool = True) -> History:
        return self._with_objects(super().reverse(copy))

    def value(self, node: int) -> Any:
        """The matrix, element or other object at a node."""
        if node not in self or node not in self._whole._values:
            raise InputError(f"this history has no object at node {as_text(node, repr)}")
        return self._whole._values[node]

    def replay(self, node: int | None = None) -> Any:
        """Apply the elementary operations of a step, by default the last that has any, to its matrix."""
        details = {step: found for step, found in self._whole._details.items() if step in self}
        node = max(details, default=None) if node is None else node
        if node not in details:
            raise InputError(
                "there is nothing to replay: that needs history(detailed=True), and a normal form or a gcd"
            )
        M, operations = details[node]
        for operation in operations:
            M = _applied(operation, M)
        return M

    # The derivation

    def _lines(self) -> Iterator[tuple[int, str, int | str | None]]:
        """Depth, words, and the object or the identity that follows them."""
        for node, data in sorted(self.nodes(data=True)):
            sources = {n: self.nodes[n]["kind"] for n in sorted(self.predecessors(node))}
            objects, parts = (", ".join(f"[{n}]" for n in sources if sources[n] == k) for k in ("object", "operation"))
            if data["kind"] == "object":
                given = "" if parts else f", made of {objects}" if objects else self._provenance(node)
                yield bool(parts), f"[{node}] {data['label']}{given}:", node
            elif data["kind"] == "operation":
                of = ", from" if data.get("identity") else " of"
                yield (
                    0,
                    f"[{node}] {data['label']}" + f"{of} {objects}" * bool(objects) + f", using {parts}" * bool(parts),
                    None,
                )
                yield from ((1, f"{word} {data[key]}", None) for word, key in _CLAUSES if data[key])
                yield from ((1, "", identity) for identity in self._whole._identities.get(node, ()))
            else:
                yield from [(0, f"on {objects}:", None)] * bool(objects)
                yield 1, data["label"], None

    def _provenance(self, node: int) -> str:
        """An object that only inner operations use was computed on the way, and is not the caller's."""
        users = [n for n in self[node] if self.nodes[n]["kind"] == "operation"]
        is_inner = all(any(edge["role"] == "part" for edge in self[n].values()) for n in users)
        is_inner = is_inner and not any(self.nodes[n].get("identity") or not self.nodes[n]["theorem"] for n in users)
        return ", intermediate" if users and is_inner else ", given"

    def text(self) -> str:
        """The derivation, one numbered object or operation after another."""
        lines = []
        for depth, words, node in self._lines():
            margin = "    " * depth
            if isinstance(node, str):
                lines.append(margin + identity_text(node))
                continue
            shown = "" if node is None else self.nodes[node]["text"]
            lines.append(
                margin + words + ("\n" + textwrap.indent(shown, margin + "    ") if "\n" in shown else f" {shown}")
            )
        return "\n".join(line.rstrip() for line in lines)

    def _latex_lines(self, longest: float = math.inf) -> Iterator[str]:
        """An object that would make its line longer than ``longest`` is named, and not written."""
        values = self._whole._values
        for depth, words, node in self._lines():
            if isinstance(node, str):
                yield r"\qquad " + identity_latex(node)
                continue
            shown = "" if node is None else text_latex(self.nodes[node]["text"])
            if node in values and not _is_summed_up_by_its_fields(values[node]):
                shown = typesetting.value_latex(values[node])
            if len(shown) > longest / 2:
                shown = text_latex(f"too long to show; see .value({node})")
            if len(text_latex(words)) > longest / 2:
                words = words[: int(longest) // 50] + "…"
            yield r"\qquad " * depth + text_latex(words) + r"\ " * bool(shown) + shown

    def _paragraphs(self) -> Iterator[str]:
        """Arguments that hold no formula share a paragraph, and a result that only gathers its fields is left out."""
        values, follows_option = self._whole._values, False
        yield from appendix.notation(values[n] for n in self if n in values)
        for depth, words, node in self._lines():
            start = r"\par\hangindent=3em\noindent" + (r"\hspace*{1.5em}" if depth else r"\vrule width0pt height1.5em ")
            is_option = False
            if isinstance(node, str):
                yield rf"{start}${identity_latex(node)}$"
            elif node is None:
                yield start + (
                    appendix.words(words) if depth else rf"\textbf{{{appendix.words(words)}}}\vadjust{{\nobreak}}"
                )
            elif typesetting.is_formula(values[node]):
                first, *others = appendix.formulas(name_latex(self.nodes[node]["label"]), values[node])
                yield rf"{start}[{node}] ${first}$"
                yield from (rf"{start}\phantom{{[{node}]}} ${formula}$" for formula in others)
            elif self[node] or not _is_summed_up_by_its_fields(values[node]):
                title, *rest = self.nodes[node]["text"].splitlines() or [""]
                matrices = typesetting.public_fields(values[node]) if rest and hasattr(values[node], "ninputs") else {}
                is_option = not depth and not rest
                opening = r"\quad " if is_option and follows_option else start
                yield opening + appendix.words(" ".join([words, title, *([] if matrices else rest)]))
                for name, M in matrices.items():
                    shown = appendix.formulas(name_latex(name), M) if typesetting.is_formula(M) and M else ()
                    yield from (rf"\par\noindent\hspace*{{1.5em}}${formula}$" for formula in shown)
            follows_option = is_option

    def latex(self, *, paragraphs: bool = False) -> str:
        """The derivation as an array for math mode, or as ``paragraphs`` that break across lines and pages."""
        if paragraphs:
            return "\n".join(
                [r"\begingroup\raggedright\lineskip=3pt\lineskiplimit=3pt", *self._paragraphs(), r"\par\endgroup"]
            )
        return typesetting.lines_latex(list(self._latex_lines()))

    def __str__(self) -> str:
        return self.text()

    __repr__ = __str__

    def _repr_latex_(self) -> str:
        """As many lines as one formula holds."""
        lines, room = [], _MAX_FORMULA
        for line in self._latex_lines(_MAX_FORMULA):
            if (room := room - len(line) - 6) < 0:
                lines.append(text_latex("… print the history for the rest"))
                break
            lines.append(line)
        return f"${typesetting.lines_latex(lines)}$"

    def _repr_html_(self) -> str:
        """A formula for each line, so that a notebook shows a history of any length."""
        return "\n".join(rf"<div>\({html.escape(line)}\)</div>" for line in self._latex_lines(_MAX_FORMULA))

    # Pictures and files

    def _caption(self, node: int) -> str:
        data = self.nodes[node]
        lines = [f"[{node}] {data['label']}", *data.get("text", "").splitlines()]
        lines += [part for word, key in _CLAUSES if data.get(key) for part in textwrap.wrap(f"{word} {data[key]}", 60)]
        lines += data.get("identity", "").splitlines()
        return "\n".join(x if len(x) <= 60 else x[:57] + "..." for x in lines[:12] + ["..."] * (len(lines) > 12))

    def dot(self) -> str:
        """The graph in Graphviz's DOT language."""

        def quoted(text: str) -> str:
            return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;").replace("\n", "\\n") + '"'

        lines = ["digraph history {", '  node [shape=box, fontname="monospace"];']
        for node, kind in self.nodes(data="kind"):
            lines.append(f"  {node} [label={quoted(self._caption(node))}{', style=rounded' * (kind != 'object')}];")
        lines += [f"  {a} -> {b} [label={quoted(role)}];" for a, b, role in self.edges(data="role")]
        return "\n".join([*lines, "}"])

    def graphml(self) -> str:
        """The graph in GraphML, with every attribute."""
        content = io.BytesIO()
        networkx.write_graphml_xml(self, content)
        return content.getvalue().decode()

    def draw(self, ax: Any = None) -> Any:
        """Draw the graph from the top down with Matplotlib, and return the axes."""
        return drawing.draw(self, {node: self._caption(node) for node in self}, ax)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the form that the suffix names: .txt, .tex, .dot, .graphml, or a picture in .png, .svg or .pdf."""
        suffix = Path(path).suffix.lower()
        writers = {".txt": self.text, ".tex": self.latex, ".dot": self.dot, ".gv": self.dot, ".graphml": self.graphml}
        if suffix in writers:
            return write_whole(path, writers[suffix]() + "\n")
        if suffix not in (".png", ".svg", ".pdf"):
            raise InputError(
                f"cannot tell the format of {os.fspath(path)}: use {', '.join(writers)}, .png, .svg or .pdf"
            )
        figure, content = self.draw().figure, io.BytesIO()
        from matplotlib import pyplot

        figure.savefig(content, format=suffix[1:], bbox_inches="tight")
        pyplot.close(figure)
        write_whole(path, content.getvalue())


_CLAUSES = (("by", "theorem"), ("assuming", "assumptions"))


def _conclusion(stages: tuple[Stage, ...]) -> tuple[str, ...]:
    return tuple(identity for title, _, identities, _ in stages if not title for identity in identities)


class _Builder:
    def __init__(self) -> None:
        self.graph = History()
        self.numbers: dict[Any, int] = {}

    def node(self, key: Any, sources: Mapping[int, str], **attributes: str) -> int:
        number = self.numbers[key] = len(self.numbers)
        self.graph.add_node(number, **attributes)
        self.graph.add_edges_from((source, number, {"role": role}) for source, role in sources.items())
        return number

    def object(self, key: Any, sources: Mapping[int, str], name: str, value: Any) -> int:
        number = self.node(key, sources, kind="object", label=name, text=_text(value))
        self.graph._values[number] = value
        return number

    def output(self, origin: Origin) -> int:
        if origin in self.numbers:
            return self.numbers[origin]
        step, name = origin
        return self.object(origin, {self.numbers[step]: name}, name, step.outputs[name])

    def input(self, name: str, value: Any) -> int:
        if origin := origin_of(value):
            return self.output(origin)
        key = (name, value) if isinstance(value, int | str) else id(value)
        if key in self.numbers:
            return self.numbers[key]
        return self.object(key, {self.output(origin): "item" for origin in origins_in(value)}, name, value)

    def operation(self, key: Any, sources: Mapping[int, str], identities: tuple[str, ...], **words: str) -> int:
        text = "\n".join(map(identity_text, identities))
        number = self.node(key, sources, kind="operation", **words, identity=text)
        self.graph._identities[number] = identities
        return number

    def stages(self, step: Step, stages: tuple[Stage, ...], given: dict[int, str]) -> dict[int, str]:
        """Each stage rests on the names in its identities. Gives what the step itself then rests on."""
        known: dict[str, int] = {}

        def used(identities: Iterable[str]) -> dict[int, str]:
            return {known[name]: name for text in identities for name in names_in(text) if name in known}

        first = len(self.numbers)
        for k, (title, theorem, identities, objects) in enumerate(stage for stage in stages if stage[0]):
            sources = {n: role for n, role in used(identities).items() if role not in objects} or given
            here = self.operation((step, "stage", k), sources, identities, label=title, theorem=theorem, assumptions="")
            known |= {name: here for text in identities for name in names_in(text) if name not in known}
            known |= {name: self.object((step, k, name), {here: name}, name, x) for name, x in objects.items()}
        nodes = range(first, len(self.numbers))
        ends = [n for n in nodes if self.graph.nodes[n]["kind"] == "operation" and not self.is_used(n)]
        return dict.fromkeys(ends, "part") | used(_conclusion(stages))

    def is_used(self, node: int) -> bool:
        return any(self.graph.nodes[n]["kind"] == "operation" or self.graph[n] for n in self.graph[node])

    def step(
        self, step: Step, details: tuple[Any, list[Any]] | None, stages: tuple[Stage, ...], parts: list[Step]
    ) -> None:
        sources = {self.input(name, value): name for name, value in step.inputs.items() if value is not None}
        previous = {node: role for node, role in sources.items() if typesetting.is_formula(self.graph._values[node])}
        for k, operation in enumerate(details[1] if details else ()):
            last = self.node((step, k), previous, kind="elementary operation", label=_operation_text(operation))
            previous = {last: "next"}
        sources = self.stages(step, stages, sources) if stages else sources | previous
        sources |= {self.numbers[part]: "part" for part in parts}
        assumed = _text("; ".join(map(str, step.assumptions)))
        words = {"label": step.operation, "theorem": step.theorem, "assumptions": assumed}
        here = self.operation(step, sources, _conclusion(stages), **words)
        if details:
            self.graph._details[here] = details
        for name, value in step.outputs.items():
            is_given = not isinstance(value, bool) and any(value is given for given in step.inputs.values())
            is_empty = value is None or isinstance(value, Mapping) or value is step.inputs.get(name)
            if name == "result" and value is not None or not (is_given or is_empty):
                self.output(Origin(step, name))


def history_graph(last: Step, detail: Callable[[Step], Any] | None = None) -> History:
    """Everything that led to a step. ``detail`` gives a step's matrix and elementary operations, or None."""
    stages = functools.cache(derivation)

    def parts(step: Step) -> list[Step]:
        return step.parts if not stages(step) else last_form(step.parts) if detail else []

    builder, steps = _Builder(), steps_behind(last, parts)
    outer = {part: step for step in steps for part in parts(step)}
    for step in steps:
        caller = step
        while caller in outer:
            caller = outer[caller]
        for name, value in caller.inputs.items() if caller is not step else ():  # what was given comes first
            if value is not None and not any(origins_in(value)):
                builder.input(name, value)
        builder.step(step, detail(step) if detail else None, stages(step), parts(step))
    return builder.graph
