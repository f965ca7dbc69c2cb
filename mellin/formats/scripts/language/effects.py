"""What code may change when dmod cannot follow it.

The code is searched, with every definition that it can reach, for assignments. Each name that one
of them may set becomes unknown.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from mellin.formats.scripts.language import harmless
from mellin.formats.scripts.language.algebra import ARITHMETIC
from mellin.formats.scripts.language.evaluator import Evaluator
from mellin.formats.scripts.language.scopes import declared_names, local_names, pattern_variables
from mellin.formats.scripts.language.state import Assigned
from mellin.formats.scripts.language.terms import (
    ANY_NAME,
    PATTERN_HEADS,
    PRODUCT,
    Call,
    Expr,
    String,
    Unknown,
    is_call,
    names_of,
)
from mellin.formats.scripts.language.tokens import ScriptToken

_ASSIGNING = frozenset(
    ["Set", "SetDelayed", "UpSet", "UpSetDelayed", "Unset", "AddTo", "SubtractFrom", "TimesBy"]
    + ["DivideBy", "Increment", "Decrement", "PreIncrement", "PreDecrement", "AppendTo"]
    + ["PrependTo", "AssociateTo", "KeyDropFrom", "ApplyTo"]
)
_TAGGED = frozenset(["TagSet", "TagSetDelayed", "TagUnset"])
_CLEARING = frozenset(["Clear", "ClearAll", "Remove"])
_LOADING = frozenset(["Get"])
_CHANGING = _ASSIGNING | _TAGGED | _CLEARING
_SIGNS = ("=", ":=", "+=", "-=", "*=", "/=", "^=", "^:=", "++", "--", "=.")


def _watched_names(run: Evaluator) -> frozenset[str]:
    program = run.program
    return _CHANGING | _LOADING | {*program.uses, *program.holding, program.watched, "SetOptions"}


def _reachable(run: Evaluator, terms: Sequence[Expr]) -> Iterator[tuple[Expr, set[str]]]:
    """Yield the terms and the right sides of all that they name, each with its own variables."""
    waiting: list[tuple[Expr, set[str]]] = [(term, set()) for term in terms]
    seen: set[str] = set()
    while waiting:
        term, variables = waiting.pop()
        yield term, variables
        for name in sorted(names_of(term) - seen):
            seen.add(name)
            if name in run.state.values:
                waiting.append((run.state.values[name].value, set()))
            for left, given in run.state.definitions.get(name, {}).items():
                waiting.append((given.value, pattern_variables(left)))


def _changes(run: Evaluator, terms: Sequence[Expr]) -> Iterator[tuple[Expr, frozenset[str]]]:
    """Yield each reachable call that changes something, with the variables that are local there.
    A bare name is yielded for such a function that is handed to another."""
    wanted = _watched_names(run)
    waiting = [(term, frozenset(own)) for term, own in _reachable(run, terms)]
    seen: set[tuple[Expr, frozenset[str]]] = set()
    while waiting:
        term, local = item = waiting.pop()
        if wanted.isdisjoint(names_of(term)) or item in seen:
            continue
        seen.add(item)
        if not isinstance(term, Call):
            if term != run.program.watched:
                yield item
            continue
        if term.head == run.program.watched:
            if not term.is_value and PATTERN_HEADS.isdisjoint(term.names):
                yield item
            continue
        if term.head in wanted:
            yield item
        if is_call(term, "Module", "Block", "With") and term.parts:
            local |= declared_names(term.parts[0])
        elif is_call(term, "Function", "RuleDelayed"):
            local |= local_names(term)
        inner = term.parts if isinstance(term.head, str) else (term.head, *term.parts)
        waiting += [(part, local) for part in inner]


def has_effects(run: Evaluator, terms: Sequence[Expr]) -> bool:
    """Tell whether working out some terms may change anything."""
    changes = (term for term, _ in _changes(run, terms))
    return any(not is_call(term, run.program.watched) for term in changes)


def doubt(run: Evaluator, terms: Sequence[Expr], unknown: Unknown) -> Unknown:
    """Make all that some code may set unknown, and return the `unknown` that is the reason."""
    if unknown.key in run.skipped:
        return unknown
    reason = replace(unknown, reaches=frozenset(), is_result=False)
    uses = []
    for term, local in list(_changes(run, terms)):
        name = str(term.head if isinstance(term, Call) else term)
        if name in run.program.uses or name == run.program.watched:
            uses.append(name)
        elif not isinstance(term, Call) or name not in _CHANGING:
            run.suspect(replace(reason, reaches=frozenset([ANY_NAME])))
        else:
            lefts = term.parts if name in _CLEARING else term.parts[name in _TAGGED :][:1]
            for left in lefts:
                _doubt_target(run, left, local, reason)
    for name in dict.fromkeys(uses):
        run.use(name, [reason], reason)
    return unknown


def _doubt_target(run: Evaluator, left: Expr, local: frozenset[str], reason: Unknown) -> None:
    state = run.state
    if isinstance(left, str):
        if left not in local:
            state.values[left] = Assigned(reason, reason.place)
    elif is_call(left, "List"):
        for entry in left.parts:
            _doubt_target(run, entry, local, reason)
    elif is_call(left, "Part", "Condition", "HoldPattern") and left.parts:
        _doubt_target(run, left.parts[0], local, reason)
    elif is_call(left, "MessageName", *harmless.DEFINABLE):
        return
    elif not isinstance(left, Call) or left.head in ("Evaluate", "Slot", "Symbol", *ARITHMETIC):
        run.suspect(replace(reason, reaches=frozenset([ANY_NAME])))
    elif not isinstance(left.head, str):
        _doubt_target(run, Call(name_under(left), ["any"]), local, reason)
    elif left.head in state.values:
        _doubt_target(run, left.head, local, reason)
    elif left.head not in local:
        name = PRODUCT if left.head in run.program.products else left.head
        if name != PRODUCT and all(isinstance(part, Fraction | String) for part in left.parts):
            state.definitions.setdefault(name, {})[left] = Assigned(reason, reason.place)
        else:
            doubt_function(run, name, reason)


def doubt_function(run: Evaluator, name: str, reason: Unknown) -> None:
    """Make every call of a function unknown."""
    if reason.key not in run.skipped:
        bodies = [given.value for given in run.state.definitions.pop(name, {}).values()]
        run.state.doubted[name] = reason
        # Its later calls are not followed, so whatever they may set is unknown from here on.
        doubt(run, bodies, reason)


def name_under(term: Expr) -> str:
    """Return f for f[1][2], under which its definitions are kept."""
    while isinstance(term, Call):
        term = term.head
    return term if isinstance(term, str) else ""


def doubt_tokens(run: Evaluator, tokens: Sequence[ScriptToken], unknown: Unknown) -> Unknown:
    """Do as `doubt` does for a statement whose syntax is not understood."""
    signs = [k for k, token in enumerate(tokens) if token.kind == "sign" and token.text in _SIGNS]
    names = [(k, token.text) for k, token in enumerate(tokens) if token.kind == "name"]
    if any(token.kind == "get" for token in tokens):
        names.append((len(tokens), "Get"))
    if signs and unknown.key not in run.skipped:
        for k, name in names:
            if k < signs[-1] and name in run.program.products:
                doubt_function(run, PRODUCT, unknown)
            elif k < signs[-1] and not harmless.is_harmless(name):
                run.state.values[name] = Assigned(unknown, unknown.place)
    is_question = tokens[0].text == "?"
    if not is_question:
        called = [Call(n, []) if n == run.program.watched else n for _, n in names]
        doubt(run, called, unknown)
        if signs or any(token.text == "[" for token in tokens):
            run.suspect(replace(unknown, reaches=frozenset(name for _, name in names)))
    return unknown
