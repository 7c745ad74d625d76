{% macro tidy(column) -%}
    lower(trim({{ column }}))
{%- endmacro %}

{% macro billable_minutes(minutes) -%}
    greatest({{ minutes }} - {{ var('free_minutes') }}, 0)
{%- endmacro %}

{% macro cost_with_vat(percent) -%}
    cost_cents * (100 + {{ percent }}) // 100
{%- endmacro %}
