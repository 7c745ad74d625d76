package dev.pipewright.integrations.config;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.SourceText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes a first {@code pipewright.yml} from the files in a folder. */
public final class FirstConfig {
    private static final int MAX_DEPTH = 6;
    private static final Pattern NOT_THE_PIPELINE =
            Pattern.compile("\\..+|target|dbt_packages|dbt_modules|node_modules|venv|logs|site-packages");
    private static final Pattern NOT_TODAYS_DATA =
            Pattern.compile("(?i).*(good|expected|(?<![a-z])old|backup|archive|previous).*");

    private static final Pattern SPARK = Pattern.compile(
            "(?m)^\\s*(from|import) pyspark\\b|^(#|--) Databricks notebook source|\\bspark\\.(sql\\(|table\\(|read\\.)");

    private FirstConfig() {}

    public static String of(Path folder) {
        Whereabouts.misnamedIn(folder).ifPresent(name -> {
            throw new BadInputException("%s is not read; rename it to %s".formatted(name, PipelineConfig.FILE));
        });
        Set<Path> files = Folders.filesBelow(folder, NOT_THE_PIPELINE, MAX_DEPTH, Integer.MAX_VALUE)
                .keySet();
        Optional<Path> dbt = files.stream()
                .filter(file -> file.endsWith("dbt_project.yml"))
                .min(Comparator.comparingInt(Path::getNameCount));
        if (dbt.isPresent()) {
            return "kind: dbt\n"
                    + (dbt.get().getParent() == null
                            ? ""
                            : "dbt:\n  project: " + yaml(dbt.get().getParent()) + "\n");
        }
        Set<Path> onSpark = files.stream()
                .filter(file -> hasEnding(file, "py|sql") && usesSpark(folder.resolve(file)))
                .collect(Collectors.toSet());
        List<Path> queries = files.stream()
                .filter(file -> hasEnding(file, "sql") || onSpark.contains(file))
                .toList();
        if (queries.isEmpty()) {
            throw new BadInputException(folder + " has neither a dbt_project.yml nor any .sql file or PySpark script");
        }
        Path models = queries.stream().anyMatch(file -> file.startsWith("models"))
                ? Path.of("models")
                : commonest(queries.stream().map(file -> file.getNameCount() == 1 ? Path.of(".") : file.getName(0)))
                        .orElseThrow();
        Optional<Path> sources = commonest(files.stream()
                .filter(file -> hasEnding(file, "csv|tsv|csv\\.gz|parquet"))
                .map(file -> requireNonNullElse(file.getParent(), Path.of(".")))
                .filter(parent -> !NOT_TODAYS_DATA.matcher(parent.toString()).matches()));
        return """
                kind: %s
                models: %s
                sources: %s
                # A fix must pass these, so the more there are, the more "proven" means.
                # checks:
                #   a_model:
                #     - {test: unique, column: id}
                """.formatted(
                        onSpark.isEmpty() ? "sql" : "pyspark",
                        yaml(models),
                        sources.map(FirstConfig::yaml)
                                .orElse("data  # no Parquet or CSV files were found: name their folder here"));
    }

    private static boolean usesSpark(Path file) {
        try {
            return Files.isRegularFile(file)
                    && SPARK.matcher(SourceText.decode(Files.readAllBytes(file)).text())
                            .find();
        } catch (IOException e) {
            throw new BadInputException("Cannot read " + file + ": " + e, e);
        }
    }

    private static Optional<Path> commonest(Stream<Path> folders) {
        return folders
                .collect(Collectors.groupingBy(folder -> folder, TreeMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey);
    }

    private static boolean hasEnding(Path file, String endings) {
        return file.toString().matches("(?is).*\\.(" + endings + ")");
    }

    private static String yaml(Path path) {
        return path.toString().matches("(?!(?i:null)$)[\\p{L}\\p{N}_./][\\p{L}\\p{N}_./-]*")
                ? path.toString()
                : Json.write(path.toString());
    }
}
