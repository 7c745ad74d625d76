package dev.pipewright.agents.migration;

import dev.pipewright.events.Digest;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The other files of a repository that a script's output may depend on. The repository is read once, whatever the number of scripts. */
final class Includes {
    private static final Pattern INCLUDING_LINE = Pattern.compile("(?im)^.*(?:%run\\b|\\bimport\\b|notebook\\.run).*");
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_-]+");
    private static final Pattern FILE_NAME = Pattern.compile("[\\p{L}\\p{N}_-]++\\.\\w+");
    private static final Pattern DBT_SETTINGS =
            Pattern.compile("(.*/)?(dbt_project|profiles|packages|dependencies|package-lock)\\.yml");

    private final Tree code;
    private final Map<String, List<String>> byName = new HashMap<>();
    private final String shared;

    Includes(Tree code, PipelineConfig.Kind kind) {
        this.code = code;
        this.shared = kind == PipelineConfig.Kind.DBT
                ? code.only(this::servesAllDbtModels).id()
                : "";
        if (kind == PipelineConfig.Kind.PYSPARK) {
            code.paths().forEach(this::index);
        }
    }

    String digestFor(String script) {
        Set<String> reached = new TreeSet<>();
        Deque<String> waiting = new ArrayDeque<>(byName.isEmpty() || !code.has(script) ? List.of() : List.of(script));
        while (!waiting.isEmpty()) {
            String path = waiting.pop();
            if (reached.add(path) && isCode(path)) {
                namedIn(code.text(path))
                        .forEach(name -> waiting.addAll(byName.getOrDefault(name.toLowerCase(Locale.ROOT), List.of())));
            }
        }
        return shared
                + reached.stream()
                        .map(path -> path + Digest.of(code.bytes(path)))
                        .collect(Collectors.joining());
    }

    private boolean servesAllDbtModels(String path) {
        return DBT_SETTINGS.matcher(path).matches()
                || (path.matches(".*\\.(sql|ya?ml)")
                        && Pattern.compile("(?m)\\{%[-+]?\\s*macro\\s|^sources\\s*:")
                                .matcher(code.text(path))
                                .find());
    }

    /** Code is included by its stem, or a package by its folder; any other file by its whole name. */
    private void index(String path) {
        String[] parts = path.toLowerCase(Locale.ROOT).split("/", -1);
        String file = parts[parts.length - 1];
        byName.computeIfAbsent(file, name -> new ArrayList<>()).add(path);
        if (isCode(path)) {
            String stem = file.equals("__init__.py") && parts.length > 1
                    ? parts[parts.length - 2]
                    : file.substring(0, file.lastIndexOf('.'));
            byName.computeIfAbsent(stem, name -> new ArrayList<>()).add(path);
        }
    }

    private static Stream<String> namedIn(String text) {
        return Stream.concat(
                        INCLUDING_LINE
                                .matcher(text)
                                .results()
                                .flatMap(line -> NAME.matcher(line.group()).results()),
                        FILE_NAME.matcher(text).results())
                .map(MatchResult::group);
    }

    private static boolean isCode(String path) {
        return path.toLowerCase(Locale.ROOT).matches(".*\\.(py|sql)");
    }
}
