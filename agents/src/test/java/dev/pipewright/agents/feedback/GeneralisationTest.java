package dev.pipewright.agents.feedback;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.knowledge.Lexed;
import dev.pipewright.agents.knowledge.RewritePattern;
import dev.pipewright.agents.knowledge.Rewriter;
import dev.pipewright.integrations.files.Tree;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GeneralisationTest {
    private static Generalisation learn(String before, String after, String... otherModels) {
        return Generalisation.of(
                Tree.empty().withText("m.sql", before),
                Tree.empty().withText("m.sql", after),
                List.of("m.sql"),
                Set.of("fee"),
                List.of(otherModels));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            select nvl(a.x, 0) y from t           | select coalesce(a.x, 0) y from t               | nvl(${a}, ${b}) → coalesce(${a}, ${b})
            select nvl(x, 0), NVL(y + 1, z) from t | select coalesce(x, 0), coalesce(y + 1, z) from t | nvl(${a}, ${b}) → coalesce(${a}, ${b})
            select a, sum(x) / n as r from t      | select a, sum(x) / nullif(n, 0) as r from t    | ${a} / ${b} → ${a} / nullif(${b}, 0)
            select * from a union all select 1    | select * from a union all by name select 1     | union all → union all by name
            select iff(a > 1, b, c) d from t      | select case when a > 1 then b else c end d from t | iff(${a}, ${b}, ${c}) → case when ${a} then ${b} else ${c} end
            select datediff(day, s, e) from t     | select date_diff('day', s, e) from t           | datediff(day, ${a}, ${b}) → date_diff('day', ${a}, ${b})
            select 1 from a inner join b on x = y | select 1 from a left join b on x = y           | inner join → left join
            select len({{ col('a') }}) from t     | select length({{ col('a') }}) /* ok */ from t  | len(${a}) → length(${a})
            select sum(trim(x)) from t            | select sum(x) from t                           | trim(${a}) → ${a}
            select 1 from t where s <> 'void'     | select 1 from t where s is distinct from 'void' | ${a} <> ${b} → ${a} is distinct from ${b}
            select a, total, b from t             | select a, abs(total) as total, b from t        | total → abs(total) as total
            """)
    void abstractsWhatTheChangeOnlyCarriesAlong(String before, String after, String pattern) {
        Generalisation learned = learn(before, after);

        assertThat(learned.patterns()).map(RewritePattern::toString).containsExactly(pattern);
        assertThat(learned.isWhole()).isTrue();
        assertThat(Lexed.of(new Rewriter(learned.patterns()).apply(before)).keys())
                .isEqualTo(Lexed.of(after).keys());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            select a, fee, b from t    | select a, cast(fee ->> 'net' as double) as fee, b from t | cast(${value} ->> 'net' as double)
            select v.fee from t v      | select -v.fee / 3 as fee from t v                        | -${value} / 3
            select sum(fee) from t     | select sum(split_part(fee, ' ', 2)::int) from t          | split_part(${value}, ' ', 2)::int
            select fee as paid from t  | select case fee when 'y' then 1 end as paid from t       | case ${value} when 'y' then 1 end
            select cast(fee as int) f from t | select bit_count(fee) f from t                   | bit_count(${value})
            select fee::int as f from t | select ascii(fee) - 48 as f from t                      | ascii(${value}) - 48
            select a, "Fee" from t     | select a, unhex(raw_fee) as "Fee" from t                 | unhex(${value})
            """)
    void takesAWrappedSourceColumnForAConversion(String before, String after, String conversion) {
        Generalisation learned = learn(before, after);

        assertThat(learned.conversions()).containsExactly(conversion);
        assertThat(learned.patterns()).isEmpty();
        assertThat(learned.isWhole()).isTrue();
    }

    @Test
    void learnsNothingFromLayoutOrFromARewrite() {
        assertThat(learn("select a from t", "-- Why\nSELECT a\nFROM t").isWhole())
                .isFalse();
        assertThat(learn(
                                "select f(a), 1, g(b), 2, h(c), 3, i(d) from t",
                                "select j(a), 1, k(b), 2, l(c), 3, m(d) from t")
                        .isWhole())
                .isFalse();
    }

    @Test
    void keepsTheNameWhereThePatternWouldFitEverywhere() {
        String[] others = Collections.nCopies(5, "select sum(n) from u").toArray(String[]::new);

        assertThat(learn("select sum(x) from t", "select sum(abs(x)) from t", others)
                        .patterns())
                .map(RewritePattern::toString)
                .containsExactly("sum(x) → sum(abs(x))");
    }
}
