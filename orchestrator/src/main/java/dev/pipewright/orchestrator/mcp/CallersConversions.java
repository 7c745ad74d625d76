package dev.pipewright.orchestrator.mcp;

import static dev.pipewright.orchestrator.mcp.Parameter.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.recognition.ConversionSearch;
import dev.pipewright.agents.recognition.PureExpression;
import dev.pipewright.agents.spellings.ModelConversion;
import dev.pipewright.events.BadInputException;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * To the gate, a source column in a form that no rule knows is damaged, whatever the patch. A caller may say how to read
 * it, under the same limits as our own model, and is believed only as far as the rows of both days bear that out.
 */
final class CallersConversions {
    static final Parameter PARAMETER = Parameter.objects(
            "conversions",
            "Only when a verdict asks for them: how a changed source column gives its old values back. "
                    + PureExpression.RULES,
            text("source", "The source's name.").required(),
            text("column", "The column as the last good run had it.").required(),
            text("from", "Today's column that holds its values, if it has another name."),
            text("expression", "DuckDB SQL in which {value} stands for today's column; cast it to the old type.")
                    .required(),
            text("warehouse_expression", "The same in the pipeline's own dialect, if that differs."));

    private CallersConversions() {}

    /** The caller closes the result. */
    static Investigation applyTo(Investigation investigation, Registry registry, List<JsonNode> given) {
        List<ModelConversion> conversions =
                given.stream().map(CallersConversions::read).toList();
        Set<String> open = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        open.addAll(ConversionSearch.candidates(investigation));
        for (ModelConversion conversion : conversions) {
            if (!open.remove(name(conversion))) {
                throw new BadInputException(name(conversion)
                        + " takes no conversion: it is given twice, needs none, or has lost what none could give back");
            }
        }
        Investigation wider =
                investigation.reconsider(registry.knowing(conversions).respellings());
        for (ModelConversion conversion : conversions) {
            if (!isBorneOut(conversion, wider)) {
                wider.close();
                throw new BadInputException(
                        "The data does not bear out the conversion of " + name(conversion)
                                + ". It must read every one of today's values, and give the old value and type on every row that both days share");
            }
        }
        return wider;
    }

    private static ModelConversion read(JsonNode given) {
        String column = given.path("column").asText();
        String expression = given.path("expression").asText();
        return new ModelConversion(
                given.path("source").asText(),
                column,
                given.path("from").asText(column),
                PureExpression.checked(expression),
                PureExpression.checked(given.path("warehouse_expression").asText(expression)));
    }

    private static boolean isBorneOut(ModelConversion conversion, Investigation wider) {
        return wider.sources().stream()
                .anyMatch(source -> source.columns().stream()
                        .anyMatch(column -> column.repair().isPresent()
                                && name(conversion)
                                        .equalsIgnoreCase(source.source() + "."
                                                + column.column().name())));
    }

    private static String name(ModelConversion conversion) {
        return conversion.source() + "." + conversion.column();
    }
}
