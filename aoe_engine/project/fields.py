"""The kinds of value that a project holds, each with the reason it gives for refusing one."""

from __future__ import annotations

import re
from functools import cache
from typing import Annotated, Any, NamedTuple, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, GetPydanticSchema, PlainValidator, TypeAdapter
from pydantic_core import core_schema

LARGEST = 1e15  # beyond this a float no longer holds whole currency units

AVERAGE_NAMES = {"weighted": "Weighted", "simple": "Simple", "medial": "Medial", "geometric": "Geometric"}
_RULE = re.compile(rf"({'|'.join(AVERAGE_NAMES)})(?:[ :_]*(all|[1-9]\d{{0,2}}))?")


class Model(BaseModel):
    # A model's validator is built when it is first used, which keeps most of them out of the launch.
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def usual(cls) -> Self:
        """Make an instance with every default, without building the validator."""
        return cls.model_construct()


class Average(NamedTuple):
    """A kind of average over all ratios or the latest few. A project holds it as text, such as "simple 5"."""

    kind: str
    latest: int | None = None

    @classmethod
    @cache
    def parse(cls, text: str) -> Average:
        match = _RULE.fullmatch(text.strip().lower())
        if not match:
            raise ValueError("expected a number, or an average such as 'weighted', 'simple 5' or 'medial 3'")
        return cls(match[1], int(match[2]) if match[2] not in (None, "all") else None)

    @property
    def rule(self) -> str:
        return f"{self.kind} {self.latest}" if self.latest else self.kind

    @property
    def label(self) -> str:
        return f"{AVERAGE_NAMES[self.kind]}, {f'latest {self.latest}' if self.latest else 'all'}"


def _refusing(schema: core_schema.CoreSchema, reason: str) -> GetPydanticSchema:
    checked = core_schema.custom_error_schema(schema, "refused", custom_error_message=reason)
    return GetPydanticSchema(lambda _type, _handler: checked)


def _number(reason: str, **bounds: Any) -> GetPydanticSchema:
    return _refusing(core_schema.float_schema(strict=True, allow_inf_nan=False, **{"le": LARGEST, **bounds}), reason)


def whole(low: int, high: int, what: str) -> GetPydanticSchema:
    return _refusing(core_schema.int_schema(ge=low, le=high), f"{what} must be a whole number from {low} to {high}")


Amount = Annotated[float, _number("an amount must be a number of at most 15 digits", ge=-LARGEST)]
Count = Annotated[float, _number("a count must be a number that is not negative", ge=0)]
NotNegative = Annotated[float, _number("this must be a number that is not negative", ge=0)]
Positive = Annotated[float, _number("this must be a number above 0", gt=0)]
Factor = Annotated[float, _number("a factor must be a number above 0, and at most 10,000", gt=0, le=1e4)]
Share = Annotated[float, _number("a share must be from 0 to 1 (0% to 100%)", ge=0, le=1)]
PositiveShare = Annotated[float, _number("this share must be above 0 and at most 1 (100%)", gt=0, le=1)]
Level = Annotated[float, _number("a confidence level must be above 0% and below 100%, such as 75%", gt=0, lt=1)]
Spread = Annotated[float, _number("a coefficient of variation must be from 0 to 3 (0% to 300%)", ge=0, le=3)]
Rate = Annotated[float, _number("a yearly rate must be above −100% and at most 100%", gt=-1, le=1)]
Growth = Annotated[float, _number("yearly growth must be from −100% to 500%", ge=-1, le=5)]
YearsLeft = Annotated[float, _number("the mean years left must be from 0.5 to 100", ge=0.5, le=100)]
Flag = Annotated[bool, _refusing(core_schema.bool_schema(strict=True), "expected true or false")]

Year = Annotated[int, whole(1900, 2200, "a year")]
Age = Annotated[int, whole(1, 2400, "an age in months")]
FutureYear = Annotated[int, whole(1, 200, "a future year")]
Origin = Annotated[
    str,
    _refusing(
        core_schema.str_schema(pattern=r"^(19|20|21)[0-9]{2}( (H[12]|Q[1-4]|M(0[1-9]|1[0-2])))?$"),
        "an origin is written 2024, 2024 H1, 2024 Q3 or 2024 M07",
    ),
]


def _one_line(text: str) -> str:
    if re.search(r"[\x00-\x1f\x7f]", text):
        raise ValueError("this must be one line of text")
    return text


def _name(text: str) -> str:
    if not text.strip():
        raise ValueError("a name cannot be empty")
    return text.strip()


Text = Annotated[str, Field(strict=True, max_length=10_000)]
Line = Annotated[str, Field(strict=True, max_length=120), AfterValidator(_one_line)]
Name = Annotated[Line, AfterValidator(_name)]
Rule = Annotated[str, Field(strict=True), AfterValidator(lambda text: Average.parse(text).rule)]


def number_or(number: Any, *words: str) -> PlainValidator:
    """Accept a typed number of the given kind; or else one of `words` or, if there are none, an average."""
    adapter: TypeAdapter[float] = TypeAdapter(number, config=ConfigDict(defer_build=True))

    def validate(value: object) -> float | str:
        if not isinstance(value, str):
            return adapter.validate_python(value)
        if not words:
            return Average.parse(value).rule
        if value not in words:
            raise ValueError(f"expected a number, or one of: {', '.join(words)}")
        return value

    return PlainValidator(validate)


RatioChoice = Annotated[float | str, number_or(NotNegative)]
