package dev.pipewright.events.errors;

import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The words of which engines make their messages: those of every known message, and the small ones between them. */
final class Vocabulary {
    private static final Pattern WORD = Pattern.compile("[a-z]++(?:['_][a-z]++)*+");
    private static final String BETWEEN = """
            a about according after against already also an and any are as at be because been before but by called can caused
            check context correct could destination detail did do does during each fails failing first following format from
            had has have hint however if in incremental info input instead into is it its last line literal may message might
            most must need no none nor not note of on only or other over perhaps please recent reported run see set should
            so some specifier still such syntax target than that the their then there these they this those to tolerate too
            traceback try under use used using warn was were when where which while will with within without would you your
            yyyy mm dd hh mi ss us zone duckdb postgres postgresql dbt spark snowflake bigquery redshift trino airflow soda
            binder catalog parser runtime compilation internal io sql observed expected completed finished running done
            """;
    private static final Set<String> WORDS = Stream.concat(Rules.ALL.stream().map(Rule::toString), Stream.of(BETWEEN))
            .flatMap(text -> WORD.matcher(text.toLowerCase(Locale.ROOT)).results())
            .map(MatchResult::group)
            .collect(Collectors.toUnmodifiableSet());

    private Vocabulary() {}

    /** Also of a compound, such as {@code not-null} or {@code date/time}, and of a plural. */
    static boolean has(String word) {
        return Stream.of(word.toLowerCase(Locale.ROOT).split("[-/:]"))
                .allMatch(part -> WORDS.contains(part)
                        || (part.endsWith("s") && WORDS.contains(part.substring(0, part.length() - 1))));
    }
}
