package dev.pipewright.agents.migration;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.agents.proof.Term;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Rows;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.text.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the legacy output written into a script: as its values, plain or encoded, or as rules for single rows. */
final class Embedding {
    private static final int NEW_LITERALS = 5;
    private static final int NEW_LITERALS_OF_A_DRAFT = 20;
    private static final int LONGEST_LITERAL = 120;

    /** A person may know of a default that the legacy system gave. */
    private static final int VALUES_A_PERSON_MAY_KNOW = 3;

    private static final int FEWEST_ROWS_OF_A_KEY = 4;
    private static final Pattern EVERYDAY =
            Pattern.compile("\\W?|\\d|1[0-2]|10+|0?\\.(5|0*1)|18|24|38|60|365|1440|3600|86400");
    private static final Pattern MASK_OR_NAME =
            Pattern.compile("(%-?[a-zA-Z]|[yMdHhmsS]+|'?T'?|\\W)*+|[a-z_]+|decimal\\([\\d, ]+\\)");
    private static final Pattern KEY_COMPARISON =
            Pattern.compile("[)\\]. ]*(?:not )?(==?|<>|!=|in|isin|when|like|between|[<>]=?)(?: (?:[(\\[.-]|f|lit))* ");
    private static final String AS_COMPARED =
            "coalesce(abs(try_cast(%1$s as double))::varchar, regexp_replace(lower(trim(%1$s)), ' 00:00:00$', ''))";

    private final Duck duck;
    private final Assignment assignment;
    private final Schemas schemas;
    private final Supplier<String> sanctioned;
    private @Nullable Set<String> keys;

    /** @param sanctioned text whose values a script may use: the mapping, the parameters and reviewers' comments */
    Embedding(Duck duck, Assignment assignment, Schemas schemas, Supplier<String> sanctioned) {
        this.duck = duck;
        this.assignment = assignment;
        this.schemas = schemas;
        this.sanctioned = sanctioned;
    }

    List<String> objections(List<Term> before, List<Term> after, Solution.Author author) {
        String allowed = sanctioned.get();
        Set<String> known = Stream.of(
                        before.stream().map(Term::text),
                        Stream.of(schemas.inputs(), schemas.expected())
                                .flatMap(tables -> tables.entrySet().stream())
                                .flatMap(table -> Stream.concat(
                                        Stream.of(table.getKey()),
                                        table.getValue().stream().map(Column::name))))
                .flatMap(words -> words)
                .map(word -> word.toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
        List<Term> novel = after.stream()
                .filter(term -> term.isLiteral()
                        || (term.role() == Term.Role.NAME && term.text().length() > 2))
                .filter(term -> !known.contains(term.text().toLowerCase(Locale.ROOT))
                        && !EVERYDAY.matcher(term.text()).matches()
                        && !mentions(allowed, term.text()))
                .toList();
        List<String> objections = new ArrayList<>();
        long embedded = novel.isEmpty() ? 0 : valuesOnlyInLegacyOutput(novel);
        if (embedded > (author == Solution.Author.PERSON ? VALUES_A_PERSON_MAY_KNOW : 0)) {
            objections.add("It holds " + Words.count(embedded, "value") + " that only the legacy output has.");
        }
        List<String> singled = Gate.surplus(rowsSingledOut(after, allowed), rowsSingledOut(before, allowed));
        if (singled.size() > (author == Solution.Author.PERSON ? VALUES_A_PERSON_MAY_KNOW : 0)) {
            objections.add("It singles out rows by "
                    + Words.list(singled.stream().distinct().toList()) + ", which is right for today's rows at best.");
        }
        List<String> literals = novel.stream()
                .filter(Term::isLiteral)
                .map(Term::text)
                .distinct()
                .toList();
        boolean many = literals.stream()
                        .filter(text -> !MASK_OR_NAME.matcher(text).matches())
                        .count()
                > (before.size() < 2 ? NEW_LITERALS_OF_A_DRAFT : NEW_LITERALS);
        if (author == Solution.Author.MODEL
                && (many || literals.stream().anyMatch(text -> text.length() > LONGEST_LITERAL))) {
            objections.add("It adds more literal values than the script, its mapping or its parameters account for.");
        }
        return objections;
    }

    private static boolean mentions(String text, String value) {
        return Pattern.compile(
                        "(?<![\\p{L}\\p{N}])" + Pattern.quote(value) + "(?![\\p{L}\\p{N}])", Pattern.CASE_INSENSITIVE)
                .matcher(text)
                .find();
    }

    /** The strings are also read end to end, since a value can be split, or lie within a longer text. */
    private long valuesOnlyInLegacyOutput(List<Term> novel) {
        List<String> strings = novel.stream()
                .filter(term -> term.role() == Term.Role.STRING)
                .map(Term::text)
                .toList();
        List<String> readings = Stream.concat(
                        Stream.of(String.join("", strings)), strings.stream().flatMap(Embedding::decoded))
                .toList();
        String whole = Stream.concat(
                        novel.stream().map(Term::text),
                        Stream.concat(strings.stream(), readings.stream())
                                .flatMap(text -> Stream.concat(
                                        Stream.of(text), Stream.of(text.split("[\\s,;:|=\\[\\]{}\"']+", -1)))))
                .filter(text -> !EVERYDAY.matcher(text).matches())
                .map(Embedding::literal)
                .collect(Collectors.joining(", "));
        return duck.number("""
                select count(*) from (
                    select value from (%s) where value in (select %s from (select unnest([%s]) as text))
                        or (length(value) > 3 and try_cast(value as double) is null and contains(lower(%s), value))
                    except (%s))""".formatted(
                        values(assignment.expected().values()),
                        AS_COMPARED.formatted("text"),
                        whole,
                        literal(String.join("\n", readings)),
                        values(schemas.namedInputs().values())));
    }

    private static String literal(String text) {
        return Sql.literal(text.replace("\0", ""));
    }

    private String values(Collection<Path> files) {
        return Stream.concat(
                        Stream.of("select '' as value"),
                        relations(files)
                                .map(relation ->
                                        "select %s from (select unnest([*columns(*)]) as cell from (select columns(*)::varchar from %s))"
                                                .formatted(AS_COMPARED.formatted("cell"), relation)))
                .collect(Collectors.joining(" union all "));
    }

    private Stream<String> relations(Collection<Path> files) {
        return files.stream().flatMap(file -> schemas.relation(file).stream());
    }

    private static Stream<String> decoded(String text) {
        List<String> readings = new ArrayList<>();
        if (text.length() > 3) {
            readings.add(new StringBuilder(text).reverse().toString());
        }
        String digits = text.replace("\\x", "");
        if (digits.matches("(\\p{XDigit}{2}){2,}+")) {
            readings.add(new String(HexFormat.of().parseHex(digits), UTF_8));
        }
        if (text.matches("[A-Za-z0-9+/]{2,}={0,2}") && text.length() % 4 == 0) {
            readings.add(new String(Base64.getDecoder().decode(text), UTF_8));
        }
        return readings.stream();
    }

    /** The key column of each comparison with a literal, and again for each further one in a list. */
    private List<String> rowsSingledOut(List<Term> terms, String allowed) {
        List<String> found = new ArrayList<>();
        for (int at = 0; at < terms.size(); at++) {
            String name = terms.get(at).text().toLowerCase(Locale.ROOT).replaceFirst(".*\\.", "");
            if (!keys().contains(name)) {
                continue;
            }
            int next = at + 1;
            StringBuilder between = new StringBuilder();
            while (next < Math.min(terms.size(), at + 8) && !terms.get(next).isLiteral()) {
                between.append(terms.get(next++).text()).append(' ');
            }
            Matcher comparison = KEY_COMPARISON.matcher(between);
            // An amount may be unique by chance, and a threshold on it is ordinary logic.
            boolean compared = comparison.matches()
                    && (terms.get(at).role() == Term.Role.STRING || between.charAt(0) != ')')
                    && (!comparison.group(1).matches("between|[<>]=?")
                            || name.matches("(.*_)?(id|key|no|nbr|num|number)"));
            for (; compared && next < terms.size() && terms.get(next).isLiteral(); next += 2) {
                if (isParticular(terms.get(next), name, allowed)) {
                    found.add(name);
                }
                compared = next + 1 < terms.size() && terms.get(next + 1).text().equals(",");
            }
            if (at >= 2
                    && terms.get(at - 1).text().matches("==?")
                    && terms.get(at - 2).role() == Term.Role.NUMBER
                    && isParticular(terms.get(at - 2), name, allowed)) {
                found.add(name);
            }
        }
        return found;
    }

    private boolean isParticular(Term literal, String key, String allowed) {
        String text = literal.text();
        return !text.matches("0?")
                && !schemas.isInputColumn(text)
                && !(mentions(allowed, text) && mentions(allowed, key));
    }

    /** The columns that tell the rows of an input or of the legacy output apart. */
    private Set<String> keys() {
        if (keys == null) {
            keys = Stream.concat(
                            relations(schemas.namedInputs().values()),
                            relations(assignment.expected().values()))
                    .flatMap(relation -> {
                        Rows unique = duck.query(
                                "select count(distinct columns(*)) = count(*) and count(*) >= %d from %s"
                                        .formatted(FEWEST_ROWS_OF_A_KEY, relation),
                                0);
                        List<Column> columns = duck.columns(relation);
                        return IntStream.range(0, columns.size())
                                .filter(index -> Boolean.parseBoolean(
                                        unique.values().get(0).get(index)))
                                .mapToObj(index -> columns.get(index).name().toLowerCase(Locale.ROOT));
                    })
                    .collect(Collectors.toSet());
        }
        return keys;
    }
}
