package dev.pipewright.orchestrator.endtoend;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.files.Tree;
import java.util.Map;
import java.util.TreeMap;

/** A small migration of the {@code sql} kind, put together script by script. Its legacy outputs are typed out. */
final class ConvertedScripts {
    static final String RIGHT_POINTS = "select id, spent * 3 + 7 as points from people\n";

    private Tree files = Tree.empty()
            .withText("pipewright.yml", "kind: sql\nmodels: models\nsources: data\nexpected: expected\n")
            .withText("data/people.csv", "id,given,family,spent\n1,Ann,Oak,10\n2,Bo,,20\n3,Cy,Elm,30\n");

    /** A fault that rules mend and one that they cannot, each with a right reader. */
    static ConvertedScripts withTwoFaults() {
        return new ConvertedScripts()
                .add(
                        "names",
                        "select id, given || '/' || family as name from people\n",
                        "id,name\n1,Ann/Oak\n2,Bo/\n3,Cy/Elm\n")
                .add("badges", "select id, upper(name) as badge from names\n", "id,badge\n1,ANN/OAK\n2,BO/\n3,CY/ELM\n")
                .add("points", "select id, spent as points from people\n", "id,points\n1,37\n2,67\n3,97\n")
                .add(
                        "leaders",
                        "select name, points from names join points using (id) where points > 50\n",
                        "name,points\nBo/,67\nCy/Elm,97\n");
    }

    ConvertedScripts add(String node, String sql, String legacyOutput) {
        return withoutLegacyOutput(node, sql).file("expected/" + node + ".csv", legacyOutput);
    }

    ConvertedScripts withoutLegacyOutput(String node, String sql) {
        return file("models/" + node + ".sql", sql);
    }

    ConvertedScripts file(String path, String text) {
        files = files.withText(path, text);
        return this;
    }

    Tree files() {
        return files;
    }

    /** One field of each script in a migration's JSON. */
    static Map<String, String> each(String field, JsonNode migration) {
        Map<String, String> values = new TreeMap<>();
        migration
                .path("scripts")
                .forEach(script -> values.put(
                        script.get("node").asText(), script.get(field).asText()));
        return values;
    }
}
