package dev.pipewright.orchestrator.security;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.SparkSql;
import dev.pipewright.integrations.scripts.Cell;
import dev.pipewright.integrations.scripts.Component;
import dev.pipewright.integrations.scripts.Components;
import dev.pipewright.integrations.scripts.ScriptTokens;
import dev.pipewright.integrations.sql.Catalog;
import dev.pipewright.integrations.sql.ColumnChange;
import dev.pipewright.integrations.sql.Dialect;
import dev.pipewright.integrations.sql.InputChange;
import dev.pipewright.integrations.sql.InputRewrite;
import dev.pipewright.integrations.sql.Query;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.Tokens;
import dev.pipewright.integrations.sql.syntax.Syntax;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A model or an MCP caller writes this text, and the service reads it outside the sandbox. */
class CodeFuzzTest {
    private static final List<String> MODELS =
            Fuzzer.files("examples", "(orders-\\w+/(models|macros)|migration/scripts)/.*\\.sql");
    private static final String SQL =
            "(¦)¦[¦,¦;¦*¦a.¦a+¦- ¦::int¦`¦$$¦/*¦--¦ not ¦case when ¦(select ¦with a as (¦ union select 1 ¦ join a ¦ as ¦f(¦{{¦}}¦{#¦{{ a }}¦{{ ref(¦{% if a %}¦{% else %}¦{% endif %}¦{% raw %}¦\n-- COMMAND ------\n";
    private static final Catalog CATALOG = relation -> Optional.of(List.of("order_id", "amount", "a".repeat(60)));

    private static void assertCovers(Stream<Span> spans, String text) {
        assertThat(spans.map(span -> span.in(text)).collect(joining())).isEqualTo(text);
    }

    private static void split(String path, String text) {
        assertCovers(Components.of(path, text).stream().map(Component::span), text);
        List<Cell> cells = Cell.in(path, text);
        assertCovers(cells.stream().map(Cell::span), text);
        assertThat(cells)
                .allMatch(cell -> cell.code().length() == cell.span().in(text).length());
        ScriptTokens.of(path, text).forEach(token -> token.span().in(text));
    }

    @Test
    void theSpansOfSqlFitItsText() {
        new Fuzzer(MODELS, SQL).check(100, text -> {
            assertCovers(Tokens.of(text).stream().map(Token::span), text);
            split("a.sql", text);
            Syntax.of(text, text.length() % 2 == 0).statements().all().forEach(node -> {
                assertThat(node.span().end()).isLessThanOrEqualTo(text.length());
            });
        });
    }

    @Test
    void anyModelCanBeAnalysedAndRewritten() {
        Catalog today = relation -> Optional.of(List.of("order_id", "total"));
        new Fuzzer(MODELS, SQL).check(50, text -> {
            Query.parse(text, CATALOG)
                    .ifPresent(query -> query.used().stream()
                            .limit(3)
                            .flatMap(column -> query.uses(column).stream())
                            .forEach(use -> use.in(text)));
            List<InputChange> changes = Query.relations(text).stream()
                    .limit(1)
                    .map(relation ->
                            new InputChange(relation, null, List.of(new ColumnChange("amount", "total", null)), false))
                    .toList();
            assertThat(InputRewrite.candidates(text, CATALOG, today, changes, Dialect.DUCKDB))
                    .isNotEmpty();
        });
    }

    @Test
    void theSpansOfPythonFitItsText() {
        new Fuzzer(
                        Fuzzer.files("examples/migration/scripts", ".*\\.py"),
                        "(¦)¦[¦{¦}¦,¦:¦=¦-¦a+¦.a¦.a()¦\"\"\"¦f\"{¦\\N{¦\\U9¦\\x¦not ¦lambda: ¦ if a else ¦def a(b): ¦spark.sql(¦\n ¦\n# MAGIC %sql\n¦\n# COMMAND ------\n")
                .check(150, text -> {
                    Python python = Python.of(text);
                    assertThat(python.tokens())
                            .allMatch(token -> token.span().in(text).equals(token.text()));
                    assertThat(python.all(Expression.class))
                            .allMatch(part -> part.parts().stream()
                                    .allMatch(inner -> part.span().contains(inner.span())));
                    SparkSql.in(python).forEach(sql -> sql.span().in(text));
                    split("a.py", text);
                });
    }

    private static String times(int count, IntFunction<String> piece) {
        return IntStream.range(0, count).mapToObj(piece).collect(joining());
    }

    @Test
    void aShortQueryThatDoublesAtEveryLevelIsNotAnalysed() {
        IntFunction<String> columns = levels -> "with c0 as (from t)"
                + times(levels, n -> ", c%d as (select *, * from c%d)".formatted(n + 1, n)) + " from c" + levels;
        IntFunction<String> rounds = levels -> "with recursive r as (select 1 as a union all from (".repeat(levels)
                + "from t" + ")) from r".repeat(levels);

        for (IntFunction<String> query : List.of(columns, rounds)) {
            assertThat(Query.parse(query.apply(3), CATALOG)).isPresent();
            assertThat(Query.parse(query.apply(40), CATALOG)).isEmpty();
        }
    }

    @Test
    void deepNestingAndRunawayPatternsEnd() {
        for (String text : List.of(
                "select " + "amount + ".repeat(950) + "1 from t",
                "select " + "(".repeat(5_000) + "1" + ")".repeat(5_000) + " from t",
                "select * from " + "(select * from ".repeat(400) + "t" + ")".repeat(400),
                "select columns('" + "(.*a)".repeat(30) + "b') from t",
                "select " + "a{{ x }}".repeat(30) + "b from t",
                "select 1 from t " + "{{ ".repeat(1_000))) {
            Query.parse(text, CATALOG).ifPresent(Query::used);

            assertThat(Query.relations(text)).containsExactly("t");
        }
    }
}
