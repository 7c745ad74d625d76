package dev.pipewright.integrations.sql.syntax;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.sql.syntax.Node.Kind;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SyntaxTest {
    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '^', textBlock = """
            a + b * c || d; (|| (+ a (* b c)) d)
            not a = 1 or b between 1 and 2 and c; (or (not (= a 1)) (and (between b 1 2) c))
            -a::decimal(9, 2) is not null; (is not null (- (:: a)))
            t.a(+) = $$Day; (= ((+) a) $$day)
            :LKP.rate(a, 1); (:lkp.rate a 1)
            t.a.isNull(); (isnull a)
            extract(year from d); (extract year d)
            """)
    void bindsOperatorsAsEnginesDo(String sql, String tree) {
        assertThat(shape(Syntax.of(sql, false).item().child(0).child(0))).isEqualTo(tree);
    }

    @Test
    void sparksStringsHideWhatLooksLikeCode() {
        Node item = Syntax.of("concat('it\\'s, ', \"b, c\", {row['x']})", true)
                .item()
                .child(0);

        assertThat(item.child(0).arguments())
                .extracting(Node::kind)
                .containsExactly(Kind.STRING, Kind.STRING, Kind.PARAMETER);
    }

    @Test
    void namesTablesThroughJinjaAndSchemas() {
        Node select = Syntax.of(
                        "{{ config(x=1) }} select * from {{ ref('A') }} x left outer join db.\"B\" using (k), (select 1) as c",
                        false)
                .statements()
                .child(0);

        assertThat(select.all().filter(node -> node.is(Kind.TABLE)).map(table -> table.name() + ":" + table.label()))
                .containsExactly("a:x", "b:", ":c");
        assertThat(select.clause("from").children().stream().skip(1).map(Node::name))
                .containsExactly("left", ",");
    }

    @Test
    void statementsNeedNoSemicolonAndUnknownWordsArePassedOver() {
        List<Node> statements = Syntax.of(
                        "use db; create or replace temp view v as select a from t tablesample (5) where b\nselect c from v",
                        true)
                .statements()
                .children();

        assertThat(statements).extracting(Node::kind).containsExactly(Kind.DEFINITION, Kind.SELECT);
        assertThat(statements.get(0).child(0).clause("where").text()).isEqualTo("where b");
    }

    private static String shape(Node node) {
        return node.children().isEmpty()
                ? node.name()
                : node.children().stream().map(SyntaxTest::shape).collect(joining(" ", "(" + node.name() + " ", ")"));
    }
}
