package dev.pipewright.integrations.dbt;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.pipeline.Project;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Puts a project's dbt packages into a scratch copy. */
final class Packages {

    private final Path folder;
    private final Project place;
    private final DbtCommand dbt;

    /** Where {@code dbt deps} installed each set of declarations. */
    private final Map<String, Installed> fetched = new HashMap<>();

    /**
     * Installed packages.
     *
     * @param copied those to copy, by name
     * @param local those that are folders of the repository, from its root
     */
    private record Installed(Map<String, Path> copied, Map<String, Path> local) {
        static Installed in(Path packages, Path repository, Workspace workspace) {
            Installed installed = new Installed(new TreeMap<>(), new TreeMap<>());
            for (Path entry :
                    Disk.entries(packages).stream().filter(Files::isDirectory).toList()) {
                Path inRepository = repository.relativize(Disk.real(entry));
                if (Files.isSymbolicLink(entry)
                        && workspace.project().code().has(inRepository + "/" + DbtProject.FILE)) {
                    installed.local.put(entry.getFileName().toString(), inRepository);
                } else {
                    installed.copied.put(entry.getFileName().toString(), entry);
                }
            }
            return installed;
        }

        int size() {
            return copied.size() + local.size();
        }

        /** Local packages are linked, so that the replayed revision of them is the one that runs. */
        void placeIn(Workspace workspace) {
            Path packages = packagesOf(workspace);
            Folders.delete(packages);
            Map<String, Path> linked = new TreeMap<>(local);
            // What dbt installed for these may be a copy, or a link into another checkout.
            workspace.project().localPackages().forEach(own -> linked.put(own.name(), Path.of(own.prefix())));
            linked.forEach((name, path) ->
                    Disk.link(packages.resolve(name), workspace.repository().resolve(path)));
            copied.forEach((name, from) -> {
                if (!linked.containsKey(name)) {
                    Disk.copyPackage(from, packages.resolve(name));
                }
            });
        }
    }

    Packages(Path folder, Project place, DbtCommand dbt) {
        this.folder = folder;
        this.place = place;
        this.dbt = dbt;
    }

    void install(Workspace workspace, Deadline deadline) {
        List<JsonNode> declared = workspace.project().declaredPackages();
        if (declared.isEmpty()
                || Disk.entries(packagesOf(workspace)).stream()
                                .filter(Files::isDirectory)
                                .count()
                        >= declared.size()) {
            return;
        }
        List<DbtProject> local = workspace.project().localPackages();
        if (local.size() == declared.size()
                && local.stream().allMatch(own -> own.declaredPackages().isEmpty())) {
            new Installed(Map.of(), Map.of()).placeIn(workspace);
            return;
        }
        if (place.workTree() != null) {
            Path inWorkTree =
                    workspace.realProjectFolder().resolve(workspace.project().packagesFolder());
            Installed installed = Installed.in(inWorkTree, workspace.realRepository(), workspace);
            if (installed.size() >= declared.size()) {
                installed.placeIn(workspace);
                return;
            }
        }
        fetch(workspace, declared, deadline).placeIn(workspace);
    }

    private synchronized Installed fetch(Workspace workspace, List<JsonNode> declared, Deadline deadline) {
        Path lock = workspace.projectFolder().resolve("package-lock.yml");
        String key = Digest.of(declared + (Files.exists(lock) ? Disk.read(lock) : ""));
        return fetched.computeIfAbsent(key, absent -> {
            if (workspace.clearance().isPresent()) {
                throw new BadInputException(
                        "Untrusted code cannot install dbt packages; run dbt deps in the work tree.");
            }
            declared.stream()
                    .filter(entry -> entry.has("local"))
                    .forEach(entry -> bringLocal(workspace, entry.get("local").asText()));
            dbt.deps(workspace, deadline);
            Installed installed = Installed.in(packagesOf(workspace), workspace.repository(), workspace);
            installed.copied().replaceAll((name, from) -> {
                Path kept = folder.resolve(key).resolve(name);
                Disk.copyPackage(from, kept);
                return kept;
            });
            return installed;
        });
    }

    /** A local package that is not committed here, such as one in a checkout next door. */
    private void bringLocal(Workspace workspace, String path) {
        Path real = workspace.realProjectFolder().resolve(path).normalize();
        if (place.workTree() != null && !Files.exists(workspace.mirror(real))) {
            Disk.copyPackage(real, workspace.mirror(real));
        }
    }

    private static Path packagesOf(Workspace workspace) {
        Path packages = workspace
                .projectFolder()
                .resolve(workspace.project().packagesFolder())
                .normalize();
        if (!packages.startsWith(workspace.repository())
                || workspace.projectFolder().startsWith(packages)) {
            throw new BadInputException(
                    "packages-install-path in dbt_project.yml must be a folder inside the repository.");
        }
        return packages;
    }
}
