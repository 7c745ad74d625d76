package dev.pipewright.integrations.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PostgresAddressTest {
    @ParameterizedTest
    @ValueSource(strings = {"db", "db.example.com:5432", "[::1]:5432", "first:5432,second_db"})
    void anyHostsThatTheDriverTakesAreRead(String hosts) {
        assertThat(PostgresAddress.parse("postgres://user:p@ss@" + hosts + "/shop"))
                .hasToString(hosts + "/shop");
    }

    @ParameterizedTest
    @ValueSource(strings = {"user:hunter2?x@db/shop", "db:hunter2/shop", "db:0/shop", "db:70000/shop", "db:/shop"})
    void whatIsNoPortIsRefusedWithoutBeingQuoted(String rest) {
        assertThatThrownBy(() -> PostgresAddress.parse("postgresql://" + rest))
                .isInstanceOf(BadInputException.class)
                .hasMessageNotContaining("hunter2");
    }
}
