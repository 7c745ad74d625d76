package dev.pipewright.agents.recognition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PureExpressionTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "cast({value}::json ->> 'fee' as double)",
                "{value}.amount * 100",
                "case {value} when 'B' then 'booked' when 'D' then 'done' end",
                "replace(trim(both '#' from {value}), ',', '.')::decimal(12, 2)",
                "string_split({value}, '|')[2]"
            })
    void admitsFunctionsOfOneValue(String expression) {
        assertThat(PureExpression.checked(expression)).isIn(expression, "(" + expression + ")");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "42",
                "(select 1) + {value}",
                "{value} || (from 'notes.csv')",
                "{value}.getenv()",
                "{value} || other_column",
                "\"getenv\"({value})",
                "{value}) or (true",
                "{value}, 1",
                "{value} -- rest",
                "{value} || '{{ env_var(1) }}'",
                "{value} || 'open",
                "coalesce({value}, 0)",
                "case {value} when 1 then 2 else 3 end",
                "replace({value}, 'a', {value})",
                "{value}.replace('a', {value})",
                "replace(replace({value}, 'a', 'aaaaaaaaaa'), 'a', 'aaaaaaaaaa')"
            })
    void refusesWhatCouldReadElsewhereGrowOrInvent(String expression) {
        assertThatThrownBy(() -> PureExpression.checked(expression)).isInstanceOf(BadInputException.class);
    }

    @Test
    void bracketsAllButAWholeCast() {
        assertThat(PureExpression.checked("cast({value} as int) + 1")).isEqualTo("(cast({value} as int) + 1)");
        assertThat(PureExpression.checked("cast({value} as int)")).isEqualTo("cast({value} as int)");
    }
}
