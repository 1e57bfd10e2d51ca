from datetime import date
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

# PostgreSQL cannot store or compare a NUL.
Text = Annotated[str, Field(pattern=r"^[^\x00]*$")]


def not_a_number(value: Any) -> Any:
    """Pydantic would take 19700101 for seconds since 1970."""
    if not isinstance(value, date) and not (isinstance(value, str) and value[4:5] == "-"):
        raise ValueError("it must be in the form of RFC 3339, such as 2026-01-31")
    return value


Day = Annotated[date, BeforeValidator(not_a_number)]


class Input(BaseModel):
    # A misspelt key must not be dropped in silence.
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)


def _never_null(schema: dict[str, Any]) -> None:
    for field in schema["properties"].values():
        if "anyOf" in field:
            field |= field.pop("anyOf")[0]


class Parameters(Input):
    # A form or a query can leave a value out, but has no way to say null.
    model_config = ConfigDict(json_schema_extra=_never_null)


class Output(BaseModel):
    model_config = ConfigDict(
        from_attributes=True,
        use_attribute_docstrings=True,
        json_schema_serialization_defaults_required=True,
    )
