package dev.pipewright.integrations.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QueryTest {
    static final Catalog SHOP = Catalog.of(Map.of(
            "orders", List.of("id", "customer_id", "amount", "status"),
            "shop.orders", List.of("id", "customer_id", "amount", "status"),
            "customers", List.of("id", "name"),
            "scores", List.of("customer_id", "score")));

    private static Query parse(String text) {
        return Query.parse(text, SHOP).orElseThrow();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            with s as (select * from ORDERS) select ID as k, amount + id v, 1 as one from s | {k=[ORDERS.id], v=[ORDERS.amount, ORDERS.id], one=[]}
            select amount * 2 as d, d + 1 as e from {{ source('shop', 'orders') }} | {d=[shop.orders.amount], e=[shop.orders.amount]}
            select customer_id from orders full join scores using (customer_id) | {customer_id=[orders.customer_id, scores.customer_id]}
            select * exclude (id) rename (name as who) from customers | {who=[customers.name]}
            select id, name from customers union all by name select status as name from orders | {id=[customers.id], name=[customers.name, orders.status]}
            select (select max(score) from scores where customer_id = id) as best from customers | {best=[scores.score]}
            select rank() over w as r from orders window w as (order by amount) | {r=[orders.amount]}
            select list_transform([1], id -> id + amount) as l, status -> 'a' as j from orders | {l=[orders.amount], j=[orders.status]}
            select {{ dollars('amount') }} as paid, x.y from orders, unknown x | {paid=[orders.amount], y=[unknown.y]}
            {% set cs = ['amount'] %} select {% for c in cs %} sum({{ c }}) as t {% endfor %} from orders | {t=[orders.amount]}
            with recursive r(a, b) as (select id, 0 from customers union select b, a from r) from r | {a=[customers.id], b=[customers.id]}
            """)
    void tracesOutputsToInputs(String text, String lineage) {
        assertThat(parse(text).lineage()).hasToString(lineage);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            with s as (select * from orders) select id from s where amount > 0 | id amount
            with s as (select distinct * from scores) select score from s | customer_id score
            select count(*) as n from customers where exists (select * from orders where amount > 0) | amount
            select 1 as one from orders natural join scores | customer_id customer_id
            {{ config(unique_key='status') }} select id from orders -- amount | id
            {% set c = ['amount'] %} select {{ c[0] }} as v from orders | amount
            select {{ everything(ref('scores')) }} from {{ ref('scores') }} | customer_id score
            with s as (select * from scores), d as ({{ dedupe(relation='s') }}) select 1 as one from d | customer_id score
            """)
    void usesOnlyColumnsThatCanAffectTheResult(String text, String columns) {
        assertThat(parse(text).used()).extracting(ColumnId::column).containsExactlyInAnyOrder(columns.split(" "));
    }

    @Test
    void findsUsesAfterWideCharacters() {
        String text =
                "\uFEFFselect '😀é' as customer_id,\r\n o.Customer_Id as b\r\nfrom orders o join scores using (customer_id)";
        assertThat(parse(text).uses(new ColumnId("Orders", "customer_id")))
                .extracting(span -> span.line(text) + ":" + span.in(text))
                .containsExactly("2:Customer_Id", "3:customer_id");
    }

    @Test
    void reportsNamesThatBindToNothing() {
        String text = "select c.nmae, current_date, t.any from customers c, {{ this }} t where c.id in (select 1)";
        assertThat(parse(text).unresolved())
                .containsExactly(new Unresolved("nmae", new Span(9, 13), List.of("id", "name")));
        assertThat(parse("select name from customers join scores using (id)").unresolved())
                .extracting(Unresolved::name)
                .containsExactly("id");
    }

    @ParameterizedTest
    @ValueSource(strings = {"select", "selec"})
    void listsRelationsButNotCtesEvenInBrokenSql(String keyword) {
        assertThat(Query.relations("""
                with orders as (select * from raw.orders), later as (select extract(year from day) from orders)
                %s a is distinct from b from later, "Other Table" t, unnest(t.l) join {{ source('s', 't') }} on true
                {%% if x %%} join {{ this }} on true {%% else %%} join {{ ref('r') }} on true {%% endif %%}
                """.formatted(keyword))).containsExactly("orders", "Other Table", "s.t", "r");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-- nothing", "select from from", "select 1; select 2", "drop table orders"})
    void parsesOnlyOneSelect(String text) {
        assertThat(Query.parse(text, SHOP)).isEmpty();
    }

    @Test
    void followsAVeryLongExpression() {
        String sum = String.join(" + ", Collections.nCopies(500, "amount"));
        assertThat(parse("select " + sum + " as total from orders").lineage()).hasToString("{total=[orders.amount]}");
    }

    @Test
    void modelsThatAreParsedTogetherEachKeepTheirOwnRelations() {
        Map<String, List<String>> expected = new LinkedHashMap<>();
        for (int model = 0; model < 60; model++) {
            expected.put("with c as (from größe%d) select '😀\\', * from c".formatted(model), List.of("größe" + model));
            expected.put("select (1 from broken" + model, List.of("broken" + model));
            expected.put("from {{ ref('m%d') }} {{ joins() }}".formatted(model), List.of("m" + model));
            expected.put("select '\0\uD800' from odd" + model, List.of("odd" + model));
        }

        assertThat(Query.relationsOfEach(List.copyOf(expected.keySet()))).isEqualTo(expected);
    }

    @Test
    void theTreeThatWasUsedLongestAgoIsForgottenFirst() {
        RecentTrees trees = new RecentTrees(250);
        List<String> queries =
                Stream.of("a", "b", "c").map(letter -> letter.repeat(100)).toList();

        trees.put(queries.get(0), "ä");
        trees.put(queries.get(1), "b");
        assertThat(trees.get(queries.get(0))).contains("ä");
        trees.put(queries.get(2), "c");

        assertThat(queries).map(trees::has).containsExactly(true, false, true);
    }

    @Test
    void whatACatalogLearnsLaterChangesNoAnswer() {
        Map<String, List<String>> tables = new HashMap<>(Map.of("orders", List.of("id")));
        Query query = Query.parse("select amount from orders", name -> Optional.ofNullable(tables.get(name)))
                .orElseThrow();

        tables.put("orders", List.of("id", "amount"));

        assertThat(query.unresolved()).extracting(Unresolved::name).containsExactly("amount");
    }
}
