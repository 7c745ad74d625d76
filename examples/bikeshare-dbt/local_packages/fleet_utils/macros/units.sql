{% macro metres_to_km(column) -%}
    round({{ column }} / 1000.0, 2)
{%- endmacro %}

{% macro minutes_between(first, last) -%}
    date_diff('minute', {{ first }}, {{ last }})
{%- endmacro %}
