package dev.pipewright.orchestrator.endtoend;

import dev.pipewright.agents.dossier.Entry;
import dev.pipewright.agents.proof.ComparedTable;
import dev.pipewright.agents.proof.Proof;
import dev.pipewright.agents.proof.Proof.Condition;
import dev.pipewright.agents.proof.Proof.Step;
import dev.pipewright.integrations.profile.ColumnProfile;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** What the example pipeline does not give: hundreds of nodes, a refused attempt whose rows differ, and markup in every text. */
final class HostileDossier {
    static final String MARKUP = "\"><img src=x onerror=alert(1)>";
    static final int NODES = 300;

    private HostileDossier() {}

    static List<Entry> about(String root) {
        Random random = new Random(1);
        IntFunction<String> name = node -> node == 0 ? root : "int_finance__revenue_by_region_" + node;
        List<Entry.SurveyedNode> nodes = IntStream.range(0, NODES)
                .mapToObj(node -> new Entry.SurveyedNode(
                        name.apply(node),
                        node == 0,
                        random.ints(Math.min(node, 1 + random.nextInt(2)), node / 4, node / 3 + 1)
                                .mapToObj(name)
                                .distinct()
                                .toList()))
                .toList();
        Entry.ColumnChange retyped = new Entry.ColumnChange(
                new ColumnProfile(MARKUP, "DOUBLE", 0, 1180, "0.5", "980.25", List.of()),
                new ColumnProfile(
                        MARKUP, "VARCHAR", 31, 1204, null, null, List.of(new ColumnProfile.ValuePattern(MARKUP, 9))));
        ComparedTable table = new ComparedTable(
                Condition.SAME_ANSWERS,
                MARKUP,
                1200,
                1198,
                14,
                12,
                Map.of(MARKUP, 12L),
                List.of(),
                List.of("‹only left: id=7, total=538.04›", "‹only right: id=7, total=" + MARKUP + "›"));
        Proof proof = new Proof(
                Proof.Verdict.REFUSED,
                List.of(
                        new Step(Condition.REPRODUCED, Proof.Result.PASSED, MARKUP),
                        new Step(Condition.SAME_ANSWERS, Proof.Result.FAILED, MARKUP)),
                List.of(MARKUP),
                List.of(MARKUP + "."),
                List.of(table));
        String diff = "diff --git a/%1$s b/%1$s\n@@ -1 +1 @@\n-%1$s\n+</pre>%1$s\n".formatted(MARKUP);
        return List.of(
                new Entry.Survey(
                        9,
                        nodes,
                        List.of(new Entry.ChangedSource(MARKUP, 1200, 1250, List.of(retyped), List.of(MARKUP)))),
                new Entry.Tried(9, 1, MARKUP, diff, proof));
    }
}
