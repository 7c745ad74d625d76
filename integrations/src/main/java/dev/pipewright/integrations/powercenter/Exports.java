package dev.pipewright.integrations.powercenter;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.powercenter.Definitions.Found;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.text.Words;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The mappings of a project's PowerCenter exports. All files are read together, since a shortcut may point into another.
 *
 * @param mappings by name; where two folders have a mapping of one name, each is {@code folder.name}
 * @param problems a sentence for each file or mapping that could not be read in full
 */
public record Exports(List<Mapping> mappings, List<String> problems) {
    public Exports {
        mappings = List.copyOf(mappings);
        problems = List.copyOf(problems);
    }

    /** Reads the named files and folders or, with none, every export in the repository. */
    public static Exports read(List<String> named, Tree code, Project project) {
        List<String> problems = new ArrayList<>();
        List<Element> folders = new ArrayList<>();
        ExportFiles.find(named, code, project.workTree(), problems::add).forEach((path, file) -> {
            try {
                byte[] head = ExportXml.head(file);
                if (head.length == 0 && !named.isEmpty()) {
                    throw new BadInputException("it is empty");
                }
                if (named.contains(path) || ExportText.isExport(head)) {
                    folders.addAll(ExportXml.folders(file));
                }
            } catch (BadInputException | IOException e) {
                problems.add("The export %s was left out: %s."
                        .formatted(path, String.valueOf(e.getMessage()).replaceFirst("\\.$", "")));
            }
        });
        return new Exports(reduce(folders, problems), problems);
    }

    private static List<Mapping> reduce(List<Element> folders, List<String> problems) {
        Definitions definitions = new Definitions(folders);
        Map<String, Map<String, Found>> byName = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (Element folder : folders) {
            folder.all("MAPPING").forEach(mapping -> {
                Found first = byName.computeIfAbsent(mapping.name(), name -> new TreeMap<>())
                        .putIfAbsent(folder.name(), new Found(folder.name(), mapping));
                if (first != null && !first.element().equals(mapping)) {
                    problems.add(
                            "The exports hold two versions of the mapping %s, and the first is used. Remove the other."
                                    .formatted(mapping.name()));
                }
            });
        }
        List<Mapping> mappings = new ArrayList<>();
        byName.forEach((name, byFolder) -> byFolder.forEach((folder, found) -> {
            String distinct = byFolder.size() == 1 ? name : folder + "." + name;
            Set<String> lacking = new TreeSet<>();
            try {
                mappings.add(Reduction.of(distinct, found, definitions, lacking::add));
                if (!lacking.isEmpty()) {
                    problems.add("The mapping %s uses %s, which no export defines. Export it with its dependencies."
                            .formatted(distinct, Words.list(lacking)));
                }
            } catch (BadInputException e) {
                problems.add("The mapping %s was left out: %s.".formatted(distinct, e.getMessage()));
            }
        }));
        return mappings;
    }
}
