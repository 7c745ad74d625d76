package dev.pipewright.integrations.spark;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.scripts.Cell;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Which files of a repository are scripts, and which of them one script may see. */
final class ScriptFiles {
    private static final Pattern CODE = Pattern.compile("(?is).+\\.(py|sql)");
    private static final Pattern HIDDEN =
            Pattern.compile("(?s)(.*/)?(\\.[^/]*|(venv|site-packages|node_modules|__pycache__)/).*");
    private static final Pattern TEST =
            Pattern.compile("(?s)(.*/)?(tests?/.*|test_[^/]*\\.py|[^/]*_test\\.py|conftest\\.py|setup\\.py)");
    private static final Pattern SETTINGS =
            Pattern.compile("(?is).+\\.(ya?ml|json|toml|ini|cfg|conf|properties|txt|prm|param|j2)");

    private static final Pattern REFERENCE = Pattern.compile(
            "(?m)\\bimport\\s*\\([^)]*|^.*\\bimport\\b(?!\\s*\\()(.*\\\\\\R)*.*|\\bfrom\\s+\\S+\\s+(?=import)|%run\\b.*(\\R.*)?");

    private final PipelineConfig config;

    ScriptFiles(PipelineConfig config) {
        this.config = config;
    }

    static String stem(String path) {
        return path.substring(path.lastIndexOf('/') + 1).replaceFirst("\\.[^.]*$", "");
    }

    static boolean isCode(String path) {
        return CODE.matcher(path).matches();
    }

    /** A repository that has no folder of the default name has its scripts anywhere. */
    private String folder(Tree code) {
        String folder = config.models().isEmpty() ? "" : config.models() + "/";
        return !folder.equals("models/")
                        || code.paths().stream().anyMatch(path -> path.startsWith(folder) && isCode(path))
                ? folder
                : "";
    }

    /** Scripts, and the modules beside them. */
    List<String> logic(Tree code) {
        String folder = folder(code);
        return code.paths().stream().filter(path -> isLogic(folder, path)).toList();
    }

    /** Also what lies outside the scripts' folder. */
    List<String> allCode(Tree code) {
        return code.paths().stream().filter(path -> isLogic("", path)).toList();
    }

    boolean isLogic(Tree code, String path) {
        return isLogic(folder(code), path);
    }

    private boolean isLogic(String folder, String path) {
        return path.startsWith(folder)
                && isCode(path)
                && mayBeSeen(path)
                && !TEST.matcher(path.substring(folder.length())).matches();
    }

    /** Each by its stem or, where several have one, by its path: {@code orders/main.py} is {@code orders_main}. */
    Map<String, String> named(Tree code, List<String> paths) {
        Map<String, Long> uses = paths.stream()
                .collect(Collectors.groupingBy(path -> stem(path).toLowerCase(Locale.ROOT), Collectors.counting()));
        int skipped = folder(code).length();
        Map<String, String> named = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (String path : paths) {
            boolean shared = uses.getOrDefault(stem(path).toLowerCase(Locale.ROOT), 1L) > 1;
            String name = stem(shared ? path.substring(skipped).replace('/', '_') : path);
            String other = named.put(name, path);
            if (other != null) {
                throw new BadInputException("Two files define the script %s: %s and %s".formatted(name, other, path));
            }
        }
        return named;
    }

    /** The script with the code and settings that it mentions, and those that they mention. Never data. */
    Tree visibleTo(Tree code, String script) {
        List<String> others = new ArrayList<>(code.paths());
        others.removeIf(path -> !(isCode(path) || SETTINGS.matcher(path).matches()) || !mayBeSeen(path));
        Set<String> visible = new HashSet<>(Set.of(script));
        Deque<String> unread = new ArrayDeque<>(visible);
        while (!unread.isEmpty()) {
            String whole = code.text(unread.remove());
            String references =
                    REFERENCE.matcher(whole).results().map(MatchResult::group).collect(Collectors.joining("\n"));
            boolean choosesAtRunTime = Stream.of("notebook.run", "importlib", "open(", "read_text(")
                    .anyMatch(whole::contains);
            for (String path : others) {
                // Scripts are named like tables, and reading a table is no use of its script.
                String text = isCode(path) && !choosesAtRunTime ? references : whole;
                String parent = path.contains("/") ? stem(path.substring(0, path.lastIndexOf('/'))) : "";
                boolean mentioned = text.contains(stem(path))
                        || (!parent.isEmpty() && text.contains(parent) && !sharesFolder(path, script));
                if (mentioned && visible.add(path)) {
                    unread.add(path);
                }
            }
        }
        return code.only(visible::contains);
    }

    private static boolean sharesFolder(String path, String script) {
        return Cell.isPython(path)
                && script.startsWith(path.substring(0, path.lastIndexOf('/') + 1))
                && !path.endsWith("/__init__.py");
    }

    private boolean mayBeSeen(String path) {
        String sources = config.sources() instanceof PipelineConfig.Folder folder ? folder.path() : null;
        boolean amongData = Stream.of(
                        config.expected(), sources, config.lastGood().sources())
                .anyMatch(folder -> folder != null
                        && (folder.isEmpty()
                                ? !isCode(path)
                                : path.startsWith(folder + "/")
                                        && (!isCode(path) || !(config.models() + "/").startsWith(folder + "/"))));
        return !amongData && !HIDDEN.matcher(path).matches();
    }
}
