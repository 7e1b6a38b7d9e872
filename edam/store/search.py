"""A parsed query, compiled to SQL over `notes` and its index tables."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from edam.query import Query, Term
from edam.query.labels import LABELS
from edam.store.database import Database
from edam.store.index import RECOGNIZED


class Sql(NamedTuple):
    text: str
    values: tuple[object, ...] = ()


@dataclass(frozen=True)
class Scope:
    """Which notes a query runs over."""

    space: int | None = None
    notebooks: tuple[str, ...] | None = None
    tags: tuple[str, ...] = ()
    active: bool | None = True


def ids(
    db: Database,
    query: Query,
    scope: Scope,
    *,
    column: str = "updated",
    ascending: bool = False,
    limit: int | None = None,
    offset: int = 0,
) -> list[int]:
    """The matching notes, in order."""
    condition, order = where(db, query, scope), _order_by(query, scope, column, ascending)
    sql = f"SELECT id FROM notes WHERE {condition.text} ORDER BY {order} LIMIT ? OFFSET ?"
    return db.column(sql, *condition.values, -1 if limit is None else limit, offset)


def where(db: Database, query: Query, scope: Scope) -> Sql:
    # A unary plus keeps SQLite from choosing an index that narrows next to nothing.
    conditions = [] if scope.active is None else [Sql("+active = ?", (scope.active,))]
    if scope.space is not None:
        conditions.append(Sql("+space = ?", (scope.space,)))
    if scope.notebooks is not None:
        conditions.append(_in_notebooks(scope.notebooks))
    if query.notebook is not None:
        conditions.append(
            _in_notebooks(_objects(db, "Notebook", Sql("folded = ?", (query.notebook,))))
        )
    conditions += [_among(_tagged([guid])) for guid in scope.tags]

    # Plain words go to FTS5 together, which then skips through the commoner one's notes.
    phrases, terms = [], []
    for term in query.terms:
        tags = _objects(db, "Tag", _contains("words", term)) if term.label is None else []
        if term.label is None and not tags and not term.negated:
            phrases.append(_phrase(term))
        else:
            condition = _condition(db, term, tags)
            terms.append(_negation(term, condition) if term.negated else condition)
    joint = " OR " if query.any else " AND "
    if phrases:
        terms.insert(0, _among(_matching(joint.join(phrases))))
    if terms:
        conditions.append(_join(joint, terms))
    return _join(" AND ", conditions or [Sql("true")])


def _order_by(query: Query, scope: Scope, column: str, ascending: bool) -> str:
    """Walking the column's index would spare a sort, but visit every note to find a rare match."""
    selective = scope.tags or any(
        term.label != column and (not term.negated or term.label in ("created", "updated"))
        for term in query.terms
    )
    direction = "ASC" if ascending else "DESC"
    return f"{'+' if selective else ''}{column} {direction}, id {direction}"


def _condition(db: Database, term: Term, tags: list[str]) -> Sql:
    label = term.label
    if label is None:
        return _among(_join(" UNION ALL ", [_matching(_phrase(term)), _tagged(tags)], wrap=False))
    if label == "intitle":
        if term.value is None:
            return Sql("title != ''")
        return _among(_matching(f"title : {_phrase(term)}"))
    if label in ("created", "updated"):
        return (
            Sql(f"{label} IS NOT NULL")
            if term.value is None
            else Sql(f"{label} >= ?", (term.value,))
        )
    if label == "tag":
        return _among(_tagged(_objects(db, "Tag", _comparison("folded", term))))
    comparison = _comparison("value", term)
    labels = (label, RECOGNIZED if label == "recoType" else label)
    select = f"SELECT note FROM attributes WHERE label IN (?, ?) AND {comparison.text}"
    return _among(Sql(select, (*labels, *comparison.values)))


def _negation(term: Term, condition: Sql) -> Sql:
    if term.label in ("created", "updated") and term.value is not None:  # So that an index serves.
        return Sql(f"{term.label} < ? OR {term.label} IS NULL", condition.values)
    return Sql(f"NOT ({condition.text})", condition.values)


def _comparison(column: str, term: Term) -> Sql:
    kind = LABELS[term.label or ""]
    if term.value is None:
        return Sql("true")
    if kind == "words":
        return _contains(column, term)
    if term.prefix:
        return Sql(f"{column} BETWEEN ? AND ?", (term.value, f"{term.value}\U0010ffff"))
    return Sql(f"{column} {'>=' if kind in ('date', 'number') else '='} ?", (term.value,))


def _contains(column: str, term: Term) -> Sql:
    """For columns that hold words with a space on either side of each."""
    if not term.value:
        return Sql("false")
    return Sql(f"instr({column}, ?)", (f" {term.value}{'' if term.prefix else ' '}",))


def _phrase(term: Term) -> str:
    # The value is words alone, with nothing in it that FTS5 could take for syntax.
    return f'"{term.value}"{" *" if term.prefix and term.value else ""}'


def _matching(expression: str) -> Sql:
    return Sql("SELECT rowid FROM words WHERE words MATCH ?", (expression,))


def _in_notebooks(guids: Sequence[str]) -> Sql:
    return Sql(f"notebook IN ({','.join('?' * len(guids))})", tuple(guids))


def _tagged(guids: list[str]) -> Sql:
    select = "SELECT note FROM note_tags WHERE tag IN (SELECT value FROM json_each(?))"
    return Sql(select, (json.dumps(guids),))


def _objects(db: Database, kind: str, condition: Sql) -> list[str]:
    sql = f"SELECT guid FROM objects WHERE kind = ? AND {condition.text}"
    return db.column(sql, kind, *condition.values)


def _among(select: Sql) -> Sql:
    return Sql(f"id IN ({select.text})", select.values)


def _join(joint: str, pieces: list[Sql], *, wrap: bool = True) -> Sql:
    text = joint.join(f"({piece.text})" if wrap else piece.text for piece in pieces)
    return Sql(text, tuple(value for piece in pieces for value in piece.values))
