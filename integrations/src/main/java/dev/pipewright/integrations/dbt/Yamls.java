package dev.pipewright.integrations.dbt;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.pipewright.integrations.config.YamlSize;
import java.util.List;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;
import org.yaml.snakeyaml.representer.Representer;

/** dbt's YAML files as JSON trees. */
final class Yamls {
    private static final ObjectMapper TREES = new ObjectMapper();

    private Yamls() {}

    static boolean isYaml(String path) {
        return path.endsWith(".yml") || path.endsWith(".yaml");
    }

    /** A missing node where the text is not YAML: broken files are dbt's to report. */
    static JsonNode read(String text) {
        try {
            YamlSize.check(text, limits());
            Object content = yaml().load(text);
            return content == null ? MissingNode.getInstance() : TREES.valueToTree(content);
        } catch (RuntimeException broken) {
            // A tag that does not fit its value fails in many ways besides YAMLException.
            return MissingNode.getInstance();
        }
    }

    private static LoaderOptions limits() {
        LoaderOptions loading = new LoaderOptions();
        loading.setMaxAliasesForCollections(10_000);
        loading.setCodePointLimit(64 << 20);
        return loading;
    }

    static Yaml yaml() {
        LoaderOptions loading = limits();
        DumperOptions dumping = new DumperOptions();
        dumping.setSplitLines(false);
        return new Yaml(new SafeConstructor(loading), new Representer(dumping), dumping, loading);
    }

    static String write(JsonNode tree) {
        return yaml().dump(TREES.convertValue(tree, Object.class));
    }

    /** The texts of a list; a single text counts as a list of one. */
    static List<String> texts(JsonNode list) {
        return list.isTextual()
                ? List.of(list.asText())
                : list.valueStream().map(JsonNode::asText).toList();
    }
}
