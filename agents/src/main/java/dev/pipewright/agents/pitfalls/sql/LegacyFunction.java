package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.LEGACY_FUNCTION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Functions of Oracle and PowerCenter that the engine lacks, or has with other arguments. */
final class LegacyFunction implements Rule {
    /** A template for each engine; empty where the engine has the function. */
    private record Translation(String name, int arguments, String spark, String duckDb, String postgres) {
        Translation(String name, int arguments, String all) {
            this(name, arguments, all, all, all);
        }

        Translation(String name, int arguments, String spark, String others) {
            this(name, arguments, spark, others, others);
        }
    }

    private static final String ROUNDED = "round(cast($1 as decimal(38, 10)))";
    private static final String DECIMAL = "cast($1 as decimal(38, 10))";
    private static final List<Translation> TRANSLATIONS = List.of(
            new Translation("iif", 3, "case when $1 then $2 else $3 end"),
            new Translation("nvl", 2, "", "coalesce($1, $2)"),
            new Translation("ifnull", 2, "", "", "coalesce($1, $2)"),
            new Translation("nvl2", 3, "", "case when @1 is not null then $2 else $3 end"),
            new Translation("isnull", 1, "", "@1 is null"),
            new Translation("isnull", 2, "coalesce($1, $2)"),
            new Translation("lnnvl", 1, "not coalesce($1, false)"),
            new Translation("to_integer", 1, "cast(" + ROUNDED + " as integer)"),
            new Translation("to_bigint", 1, "cast(" + ROUNDED + " as bigint)"),
            new Translation("to_decimal", 1, DECIMAL),
            new Translation("to_decimal", 2, "cast($1 as decimal(38, $2))"),
            new Translation("to_number", 1, DECIMAL),
            new Translation("to_float", 1, "cast($1 as double)", "cast($1 as double)", "cast($1 as double precision)"),
            new Translation("instr", 2, "", "", "strpos($1, $2)"),
            new Translation("is_spaces", 1, "@1 rlike '^\\\\s+$'", "regexp_full_match($1, '\\s+')", "@1 ~ '^\\s+$'"),
            new Translation(
                    "is_number",
                    1,
                    "case when @1 is not null then try_cast($1 as double) is not null end",
                    "case when @1 is not null then try_cast($1 as double) is not null end",
                    "@1 ~ '^\\s*[-+]?[0-9]*\\.?[0-9]+\\s*$'"),
            new Translation(
                    "reg_match",
                    2,
                    "@1 rlike concat('^(', $2, ')$')",
                    "regexp_full_match($1, $2)",
                    "@1 ~ concat('^(', $2, ')$')"),
            new Translation("regexp_like", 2, "", "regexp_matches($1, $2)", ""),
            new Translation("regexp_substr", 2, "", "nullif(regexp_extract($1, $2), '')", ""),
            new Translation("reg_replace", 3, "regexp_replace($1, $2, $3)", "regexp_replace($1, $2, $3, 'g')"),
            new Translation("replace", 2, "", "replace($1, $2, '')"),
            new Translation("lpad", 2, "", "lpad($1, $2, ' ')", ""),
            new Translation("rpad", 2, "", "rpad($1, $2, ' ')", ""),
            new Translation(
                    "initcap",
                    1,
                    "",
                    "array_to_string([upper(word[1]) || lower(word[2:]) for word in regexp_extract_all($1, '[\\pL\\d]+|[^\\pL\\d]+')], '')",
                    ""));

    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.calls(1, Integer.MAX_VALUE).flatMap(call -> {
            List<Change> changes = templates(code, call).stream()
                    .map(template -> translated(code, call, template))
                    .toList();
            return changes.isEmpty() ? Stream.empty() : Stream.of(suspect(code, call, changes));
        });
    }

    static Change translated(SqlCode code, Node call, String template) {
        return code.pen()
                .rewrite(
                        "Write " + call.headText() + " in the engine's terms",
                        call,
                        template,
                        call.arguments().toArray());
    }

    static Suspect suspect(SqlCode code, Node call, List<Change> changes) {
        return code.suspect(
                LEGACY_FUNCTION,
                call,
                "The engine has no " + call.headText() + " that takes these arguments.",
                changes);
    }

    private static List<String> templates(SqlCode code, Node call) {
        int count = call.arguments().size();
        return switch (call.name() + "/" + count) {
            case "iif/2" ->
                Stream.concat(
                                MissingDefault.defaults(code, call).stream().map(value -> " else " + value),
                                Stream.of(""))
                        .map(otherwise -> "case when $1 then $2" + otherwise + " end")
                        .toList();
            case "to_integer/2", "to_bigint/2" ->
                List.of("cast("
                        + (call.child(1).text().matches("(?i)0|false")
                                ? ROUNDED
                                : code.onSpark() ? DECIMAL : "trunc(" + DECIMAL + ")")
                        + " as " + call.name().substring("to_".length()) + ")");
            case "to_char/1" ->
                code.typeOf(call.child(0)).isTime() ? List.of() : List.of("cast($1 as " + code.textType() + ")");
            case "to_char/2" -> code.onDuckDb() ? ofNumberMask(call.child(1).label()) : List.of();
            case "instr/3", "instr/4" -> ofInstr(code, call);
            case "lpad/3", "rpad/3" ->
                !code.onSpark() && code.typeOf(call.child(0)).isNumber()
                        ? List.of(call.name() + "(cast($1 as " + code.textType() + "), $2, $3)")
                        : List.of();
            default ->
                call.is(CALL, "in") && count > 1
                        ? List.of("@1 in (" + Pen.each(2, count, "$%s", ", ") + ")")
                        : TRANSLATIONS.stream()
                                .filter(each -> each.name().equals(call.name()) && each.arguments() == count)
                                .map(each -> code.byEngine(each.spark(), each.duckDb(), each.postgres()))
                                .filter(template -> !template.isEmpty())
                                .toList();
        };
    }

    private static List<String> ofNumberMask(String mask) {
        Matcher digits = Pattern.compile("(?i)FM(0+)|FM9*0[.D](0+)").matcher(mask);
        if (!digits.matches()) {
            return List.of();
        }
        return List.of(
                digits.group(1) != null
                        ? "lpad(cast($1 as varchar), " + digits.group(1).length() + ", '0')"
                        : "cast(cast($1 as decimal(38, " + digits.group(2).length() + ")) as varchar)");
    }

    /** From a position, from the end, or the second occurrence. */
    private static List<String> ofInstr(SqlCode code, Node call) {
        String find = code.byEngine("instr", "instr", "strpos");
        String start = call.child(2).text();
        String occurrence = call.child(3).exists() ? call.child(3).text() : "1";
        UnaryOperator<String> from = position -> "coalesce(nullif(" + find + "(substr($1, " + position + "), $2), 0) + "
                + position + " - 1, 0 * length($1))";
        if (occurrence.equals("2") && start.equals("1")) {
            return List.of(from.apply(find + "($1, $2) + 1"));
        }
        if (!occurrence.equals("1") || (start.startsWith("-") && !start.equals("-1"))) {
            return List.of();
        }
        return List.of(
                start.equals("1")
                        ? find + "($1, $2)"
                        : start.equals("-1")
                                ? "coalesce(length($1) - length($2) + 2 - nullif(" + find
                                        + "(reverse($1), reverse($2)), 0), 0 * length($1))"
                                : from.apply("@3"));
    }
}
