package dev.pipewright.agents.migration;

import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.events.Digest;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.files.Tree;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Digests what a validation rests on. A file that many scripts read is digested once. */
final class Stamps {
    private final Workbench bench;
    private final String means;
    private final Map<List<Object>, String> files = new ConcurrentHashMap<>();

    Stamps(Workbench bench) {
        this.bench = bench;
        this.means = Digest.of(bench.catalogue().entries().stream()
                        .map(entry -> entry.id() + entry.text())
                        .collect(Collectors.joining("\0"))
                + bench.counsel().has(AgentRole.TESTING)
                + Stamps.class.getPackage().getImplementationVersion());
    }

    String given(Assignment assignment) {
        Tree code = bench.code();
        Map<String, String> scripts = new TreeMap<>();
        if (code.has(assignment.path())) {
            scripts.put(assignment.path(), Digest.of(code.bytes(assignment.path())));
        }
        return Digest.of(Json.write(List.of(
                scripts,
                bench.includes().digestFor(assignment.path()),
                of(assignment.inputs()),
                of(assignment.expected()),
                bench.config().parameters().of(assignment.node()),
                new TreeMap<>(bench.config().spark()),
                bench.engine(),
                assignment.guidance(),
                scripts.isEmpty() ? means(assignment) : "")));
    }

    String means(Assignment assignment) {
        return Digest.of(means + assignment.mapping());
    }

    String of(Map<String, Path> tables) {
        return Digest.of(tables.entrySet().stream()
                .map(table -> table.getKey().toLowerCase(Locale.ROOT) + "\0" + of(table.getValue()))
                .sorted()
                .collect(Collectors.joining("\0")));
    }

    /** A folder's parts count with their names, which may hold the values of partition columns. */
    private String of(Path table) {
        try (Stream<Path> paths = Files.walk(table, FileVisitOption.FOLLOW_LINKS)) {
            StringBuilder parts = new StringBuilder();
            for (Path file : paths.filter(Files::isRegularFile).sorted().toList()) {
                BasicFileAttributes state = Files.readAttributes(file, BasicFileAttributes.class);
                List<Object> version = List.of(file, state.size(), state.lastModifiedTime());
                String digest = files.get(version);
                if (digest == null) {
                    digest = Digest.ofFile(file);
                    files.put(version, digest);
                }
                parts.append(table.relativize(file)).append('\0').append(digest);
            }
            return parts.toString();
        } catch (IOException | UncheckedIOException e) {
            // Running or comparing says what is wrong with it.
            return "unreadable";
        }
    }
}
