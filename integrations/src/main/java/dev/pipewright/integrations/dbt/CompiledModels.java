package dev.pipewright.integrations.dbt;

import dev.pipewright.integrations.data.Sql;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The SQL that dbt made of the models that read an input, in which no macro or variable hides a column any more. */
final class CompiledModels {
    private CompiledModels() {}

    /**
     * By the key for each model's name, with the inputs under their nodes' names. A skipped model has none.
     *
     * @param built as dbt wrote it, with the sources wherever the scratch copy has them
     * @param declared which names the nodes
     */
    static Map<String, String> of(Manifest built, Manifest declared, UnaryOperator<String> key) {
        Map<String, String> compiled = new LinkedHashMap<>();
        for (Resource model : built.those(Resource::isModel)) {
            List<Resource> inputs = model.dependsOn().stream()
                    .flatMap(id -> built.resource(id).stream())
                    .filter(input ->
                            Manifest.isInput(input) && !input.relationName().isEmpty())
                    .toList();
            String sql = model.compiledCode();
            if (inputs.isEmpty() || sql.isEmpty() || model.text("language").equals("python")) {
                continue;
            }
            for (Resource input : inputs) {
                sql = sql.replaceAll(
                        "(?<![\\w.])" + Pattern.quote(input.relationName()) + "(?!\\w)",
                        Matcher.quoteReplacement(Sql.identifier(declared.name(input))));
            }
            compiled.put(key.apply(declared.name(model)), sql);
        }
        return compiled;
    }
}
