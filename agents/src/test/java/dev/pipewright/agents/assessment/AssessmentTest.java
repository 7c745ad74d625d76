package dev.pipewright.agents.assessment;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.assessment.Plan.Output;
import dev.pipewright.agents.assessment.Plan.Problem;
import dev.pipewright.agents.assessment.Plan.Step;
import dev.pipewright.agents.pitfalls.Catalogue;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.kinds.PipelineKinds;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.scripts.Mapping;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AssessmentTest {
    private static final String SQL = "kind: sql\nsources: data";

    @TempDir
    Path scratch;

    private final Map<String, Tree.Content> files = new HashMap<>();

    private void file(String path, String text) {
        files.put(path, Tree.Content.of(text.getBytes(UTF_8)));
    }

    /** With a legacy output. */
    private void model(String name, String sql) {
        file("models/" + name + ".sql", sql);
        file("expected/" + name + ".csv", "id\n1\n");
    }

    private Assessment assess(String settings) {
        file("data/orders.csv", "id,first,last\n1,a,\n");
        PipelineConfig config = ConfigFile.parse(settings);
        Project project = new Project(null, false, scratch, Map.of());
        try (Pipeline pipeline = PipelineKinds.open(config, project)) {
            return Assessment.of(config, project, pipeline, new Tree(files), Catalogue.builtIn());
        }
    }

    private static Step step(Plan plan, String node) {
        return plan.steps().stream()
                .filter(step -> step.node().equals(node))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void aDiamondRunsInThreeWaves() {
        model("top", "with named as (\n select id, first || last as name from ORDERS)\nselect * from named");
        model("west", "select * from {{ ref('top') }}");
        model("east", "select * from TOP");
        model("bottom", "select * from west join east using (id)");

        Plan plan =
                assess(SQL + "\nchecks: {top: [{test: unique, column: id}]}").plan();

        assertThat(plan.waves())
                .map(wave -> wave.stream().map(Step::node).toList())
                .containsExactly(List.of("top"), List.of("east", "west"), List.of("bottom"));
        assertThat(plan.problems()).isEmpty();
        assertThat(step(plan, "east").after()).containsExactly("top");
        Step top = step(plan, "top");
        assertThat(top.outputs()).containsExactly(new Output("top", "top", List.of("unique(id)")));
        assertThat(top.components())
                .map(part -> part.name() + ":" + part.line())
                .containsExactly("named:1", "query:3");
        assertThat(top.risks())
                .map(risk -> risk.knownIssue() + ":" + risk.component() + ":" + risk.line())
                .contains("concat-null:named:2");
        assertThat(Json.read(Json.write(plan), Plan.class)).isEqualTo(plan);
        assertThat(PlanText.markdown(plan))
                .contains("| 3 | bottom | east and west | legacy bottom |", "| 1 | named |", "concat-null");
    }

    @Test
    void namesWhatStandsInTheWay() {
        model("a", "select * from b, orders");
        model("b", "select * from c");
        model("c", "select * from a");
        model("below", "select * from c");
        model("own", "select * from own");
        model("slip", "select * from ordres");
        file("models/totals.sql", "select * from orders");
        file("expected/total.csv", "id\n1\n");

        Plan plan = assess(SQL).plan();

        assertThat(plan.problems())
                .map(problem -> problem.kind().label() + problem.scripts())
                .containsExactly(
                        "cycle[a, b, c]",
                        "cycle[own]",
                        "missing input[slip]",
                        "no expected output[totals]",
                        "no script[]");
        assertThat(PlanText.brief(plan))
                .contains(
                        "a reads b, which reads c, which reads a.",
                        "own reads its own output",
                        "Is orders meant?",
                        "Does it belong to totals?");
        assertThat(plan.steps())
                .filteredOn(step -> step.obstacle().isPresent())
                .map(Step::node)
                .containsExactly("a", "b", "c", "own", "slip");
        assertThat(step(plan, "below").after()).containsExactly("c");
        assertThat(step(plan, "below").wave()).isEqualTo(2);
    }

    @Test
    void sparkScriptsAreWiredByTheirTables() {
        file("models/load.py", "spark.table('raw.orders').write.mode('overwrite').saveAsTable('dw.sales')");
        file("models/top_up.sql", "insert into dw.sales select * from raw.late_orders");
        file("models/report.py", """
                sales = spark.table('dw.sales').join(spark.table(pick()), 'id')
                sales.write.saveAsTable('dw.totals')
                sales.write.saveAsTable('dw.rejects')
                """);
        Stream.of("sales", "report", "rejects").forEach(table -> file("expected/" + table + ".csv", "id\n1\n"));

        Plan plan = assess("kind: pyspark\nsources: data").plan();

        assertThat(plan.steps())
                .map(step -> step.node() + step.after() + " " + PlanText.checkOf(step.outputs()))
                .containsExactly(
                        "load[] no legacy output",
                        "top_up[load] legacy sales",
                        "report[load, top_up] totals: legacy report; rejects: legacy rejects");
        assertThat(plan.problems())
                .map(problem -> problem.kind().label() + problem.scripts())
                .containsExactly(
                        "missing input[top_up]",
                        "unknown table[report]",
                        "written twice[load, top_up]",
                        "no expected output[load]");
    }

    @Test
    void cyclesAndWavesAgreeWithReachability() {
        Random random = new Random(7);
        for (int round = 0; round < 200; round++) {
            Map<String, List<String>> upstream = new HashMap<>();
            for (int node = 0; node < 10; node++) {
                upstream.put(
                        "n" + node,
                        random.ints(random.nextInt(3), 0, 10)
                                .distinct()
                                .mapToObj(read -> "n" + read)
                                .toList());
            }
            Graph graph = new Graph(upstream.entrySet().stream()
                    .map(one ->
                            new Node(one.getKey(), Node.Role.MODEL, "", null, "", one.getValue(), List.of(), List.of()))
                    .toList());
            Order order = new Order(upstream);
            upstream.forEach((node, reads) -> {
                assertThat(order.cycle(node))
                        .isEqualTo(reads.stream()
                                .filter(read ->
                                        graph.withUpstream(List.of(read)).contains(node))
                                .toList());
                assertThat(order.after(node)).allMatch(read -> order.wave(read) < order.wave(node));
            });
        }
    }

    @Test
    void aDeepChainNeedsNoStackAndItsPlanFitsAForge() {
        Map<String, List<String>> chain = new HashMap<>();
        IntStream.range(0, 20_000)
                .forEach(link -> chain.put("s" + link, link == 0 ? List.of() : List.of("s" + (link - 1))));
        assertThat(new Order(chain).wave("s19999")).isEqualTo(20_000);

        String name = "a_script_with_a_name_as_long_as_converters_make_them_".repeat(2);
        for (int link = 0; link < 120; link++) {
            file("models/" + name + link + ".sql", "select 1 from " + name + (link - 1) + ", gone_" + link);
        }
        assertThat(PlanText.markdown(assess(SQL).plan()))
                .hasSizeBetween(10_000, 50_000)
                .contains("120 scripts in 120 waves", "## Order", " more. ");
    }

    @Test
    void matchesMappingsByNameTargetMarkersAndMention() {
        model("customers", "select * from orders");
        model("dw_sales", "select * from orders");
        model(
                "job_3",
                "-- Processing node SQ_X, type SOURCE\nwith a as (from orders)\n-- Processing node EXP_X, type EXPRESSION\nfrom a");
        model("job_4", "-- Converted from m_named_inside\nselect * from orders");
        model("reader", "-- Runs after m_Customers\nselect * from refunds");
        model("either", "select 1");
        file("expected/refunds.csv", "id\n1\n");
        file(
                "legacy/all.xml",
                Stream.of(
                                mapping("m_Customers", "DIM_CUSTOMER"),
                                mapping("m_load_7", "DW_SALES"),
                                mapping("m_marked", "T3", "SQ_X", "EXP_X"),
                                mapping("m_named_inside", "T4"),
                                mapping("m_one", "EITHER"),
                                mapping("m_other", "EITHER"),
                                mapping("m_Load_Refunds", "REFUNDS"))
                        .collect(Collectors.joining(
                                "",
                                "<POWERMART><REPOSITORY><FOLDER NAME='F'><SOURCE NAME='ORDERS'/>",
                                "</FOLDER></REPOSITORY></POWERMART>")));

        Assessment assessment = assess(SQL);
        Plan plan = assessment.plan();

        assertThat(plan.steps())
                .map(step -> step.node() + ":" + step.mapping())
                .containsExactly(
                        "customers:m_Customers",
                        "dw_sales:m_load_7",
                        "either:null",
                        "job_3:m_marked",
                        "job_4:m_named_inside",
                        "reader:null");
        assertThat(plan.unconverted())
                .containsExactly(new Plan.Unconverted(
                        "m_Load_Refunds",
                        "refunds",
                        "models/refunds.sql",
                        List.of("ORDERS"),
                        List.of(new Output("REFUNDS", "refunds", List.of()))));
        assertThat(assessment.mapping("refunds")).map(Mapping::name).contains("m_Load_Refunds");
        assertThat(plan.problems())
                .map(Problem::text)
                .satisfiesExactly(
                        text -> assertThat(text).contains("The mapping m_Load_Refunds writes it"),
                        text -> assertThat(text).contains("either fits m_one and m_other"));
    }

    private static String mapping(String name, String target, String... transformations) {
        return """
                <TARGET NAME='%2$s'/><MAPPING NAME='%1$s'>%3$s
                <CONNECTOR FROMINSTANCE='ORDERS' FROMFIELD='ID' TOINSTANCE='%2$s' TOFIELD='ID'/></MAPPING>""".formatted(
                        name,
                        target,
                        Stream.of(transformations)
                                .map("<TRANSFORMATION TYPE='Expression' NAME='%s'/>"::formatted)
                                .collect(Collectors.joining()));
    }
}
