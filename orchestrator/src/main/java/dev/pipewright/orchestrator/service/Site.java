package dev.pipewright.orchestrator.service;

import static dev.pipewright.integrations.git.GitRepository.isUrl;

import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.forge.ForgeSetting;
import dev.pipewright.integrations.forge.Host;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.postgres.PostgresAddress;
import dev.pipewright.integrations.snapshots.Snapshots;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.projects.Hosting;
import dev.pipewright.orchestrator.projects.Hosts;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.storage.StoredFolders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The repositories to watch and the folder to keep data in, as the command line names them. */
public record Site(List<String> repos, @Nullable Path data, Map<String, String> environment) {
    private static final int MAX_SNAPSHOT_MB = 1 << 20;
    static final int MAX_SNAPSHOTS = 1_000;

    public Site {
        repos = List.copyOf(repos);
    }

    /** By default inside the first repository's {@code .git}, where it disturbs no work tree and lives as long as the repository. */
    public Path dataFolder() {
        String first = repos.get(0);
        if (data != null) {
            return data;
        }
        if (isUrl(first)) {
            Path state = Path.of(
                    environment.getOrDefault("XDG_STATE_HOME", System.getProperty("user.home") + "/.local/state"));
            return state.resolve("pipewright")
                    .resolve(Digest.of(first.replaceFirst("//[^/@]*@", "//")).substring(0, 12));
        }
        try (GitRepository git = GitRepository.open(Path.of(first), branch())) {
            return defaultFolder(git);
        }
    }

    /** Opens the repositories; the caller closes each one's git. Replays go to this subfolder of the data folder. */
    public Projects open(String scratch) {
        Projects projects = openWithoutWarnings(scratch);
        projects.all().forEach(Watched::warnOfMisfits);
        return projects;
    }

    public Projects openWithoutWarnings(String scratch) {
        Path folder = dataFolder().toAbsolutePath().normalize();
        long bound = (long) Setting.PIPEWRIGHT_SNAPSHOT_MB
                        .numberIn(environment, MAX_SNAPSHOT_MB)
                        .orElseThrow()
                << 20;
        int keep = Setting.PIPEWRIGHT_KEEP_SNAPSHOTS
                .numberIn(environment, MAX_SNAPSHOTS)
                .orElseThrow();
        PostgresAddress database = outsideDatabase().orElse(null);
        List<Watched> all = new ArrayList<>();
        for (String repo : repos) {
            String name = nameOf(repo);
            if (all.stream().anyMatch(other -> other.name().equals(name))) {
                throw new BadInputException(
                        "Two repositories are called " + name + "; their folders or URLs must end differently");
            }
            Path own = DataFolder.createPrivate(folder).resolve("projects").resolve(name);
            Optional<Hosting> hosting = Hosts.of(repo, environment)
                    .map(host -> new Hosting(
                            host, Setting.PIPEWRIGHT_URL.in(environment).orElse(null), environment));
            GitRepository git = openGit(repo, hosting.map(Hosting::host), own.resolve("repository.git"));
            List<Path> snapshots = snapshotFolders(folder, name, defaultFolder(git));
            all.add(new Watched(
                    name,
                    new Workspace(
                            git,
                            new Snapshots(
                                    snapshots,
                                    bound,
                                    Clock.systemUTC(),
                                    keep,
                                    StoredFolders.of(database, "snapshots", name)),
                            folder.resolve(scratch),
                            KafkaSecurity.removedFrom(ForgeSetting.removedFrom(environment))),
                    isUrl(repo),
                    hosting.orElse(null),
                    database));
        }
        return new Projects(all);
    }

    /** By project, the folders that may hold its snapshots; new ones go to the first. It clones nothing and starts nothing. */
    public Map<String, List<Path>> snapshotFolders(Collection<String> alsoOf) {
        Path folder = dataFolder().toAbsolutePath().normalize();
        Map<String, List<Path>> all = new TreeMap<>();
        Stream.concat(
                        alsoOf.stream(),
                        Folders.list(folder.resolve("projects")).stream().map(own -> String.valueOf(own.getFileName())))
                .forEach(name -> all.put(name, List.of(ownSnapshots(folder, name))));
        // --data may name a repository's default folder from elsewhere.
        Path above = folder.getParent();
        if (above != null && folder.endsWith("pipewright") && Files.exists(above.resolve("HEAD"))) {
            all.put(nameOf(above.toString()), List.of(folder.resolve("snapshots")));
        }
        for (String repo : repos) {
            if (!isUrl(repo)) {
                try (GitRepository git = GitRepository.open(Path.of(repo), branch())) {
                    all.put(nameOf(repo), snapshotFolders(folder, nameOf(repo), defaultFolder(git)));
                } catch (BadInputException noRepository) {
                    // With --data, the current folder need not be one.
                    if (!repo.equals(".")) {
                        throw noRepository;
                    }
                }
            }
        }
        return all;
    }

    /** A snapshot taken without --data is found by a service that has one. */
    private static List<Path> snapshotFolders(Path folder, String name, Path defaultFolder) {
        Path usual = defaultFolder.resolve("snapshots");
        return folder.equals(defaultFolder) ? List.of(usual) : List.of(ownSnapshots(folder, name), usual);
    }

    private static Path ownSnapshots(Path folder, String name) {
        return folder.resolve("projects").resolve(name).resolve("snapshots");
    }

    /** Makes or updates the tables of an outside database, for a command that writes there without a service. */
    public void prepareDatabase() {
        outsideDatabase().ifPresent(address -> Servers.outsideDatabase(address).close());
    }

    public Optional<PostgresAddress> outsideDatabase() {
        return Setting.PIPEWRIGHT_DATABASE_URL.in(environment).map(PostgresAddress::parse);
    }

    private GitRepository openGit(String repo, Optional<Host> host, Path mirror) {
        if (host.isPresent()) {
            return GitRepository.mirror(
                    host.get().address().cloneUrl(), host.get().login(), mirror, branch());
        }
        return isUrl(repo) ? GitRepository.mirror(repo, mirror, branch()) : GitRepository.open(Path.of(repo), branch());
    }

    /** Where each repository is, however it was spelled, and without a URL's password. */
    List<String> locations() {
        return repos.stream()
                .map(repo -> isUrl(repo) ? repo.replaceFirst("//[^/]*@", "//") : realGitFolder(repo))
                .map(location -> location.replaceFirst("/*(\\.git)?/*$", ""))
                .toList();
    }

    private String realGitFolder(String repo) {
        try (GitRepository git = GitRepository.open(Path.of(repo), branch())) {
            return git.gitFolder().toRealPath().toString();
        } catch (IOException e) {
            throw new BadInputException("Cannot read the repository " + repo + ": " + e, e);
        }
    }

    /** Whether the project is a mirror of a URL. A lone repository owns every incident, as in {@link Projects#find}. */
    public boolean isRemote(String project) {
        return repos.stream()
                .filter(repo -> repos.size() == 1 || nameOf(repo).equals(project))
                .anyMatch(GitRepository::isUrl);
    }

    private static String nameOf(String repo) {
        String path =
                isUrl(repo) ? repo : Path.of(repo).toAbsolutePath().normalize().toString();
        return path.replaceFirst("/*(\\.git)?/*$", "")
                .replaceFirst(".*[/:]", "")
                .replaceFirst("^\\.*$", "repository");
    }

    @Nullable
    String branch() {
        return Setting.PIPEWRIGHT_BRANCH.in(environment).orElse(null);
    }

    private static Path defaultFolder(GitRepository git) {
        return git.gitFolder().resolve("pipewright");
    }

    /** Leaves out the URLs and the environment, which may hold secrets. */
    @Override
    public String toString() {
        return Words.list(repos.stream().map(Site::nameOf).toList());
    }
}
