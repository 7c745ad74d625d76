package dev.pipewright.integrations.spark;

import dev.pipewright.integrations.python.Expression.Attribute;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Python;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a script is given from outside: the configured parameters, else the defaults of its widgets and argparse options. */
final class GivenValues {
    private final Map<String, String> widgets = new HashMap<>();
    private final Map<String, String> options = new HashMap<>();

    GivenValues(List<Python> files, Map<String, String> parameters) {
        widgets.putAll(parameters);
        for (Python file : files) {
            for (Call call : file.calls()) {
                if (call.name().equals("add_argument")) {
                    addOption(file, call, parameters);
                } else if (call.receiver() instanceof Attribute owner
                        && owner.name().equals("widgets")
                        && call.name().matches("text|dropdown|combobox")) {
                    call.argument(0, "name")
                            .flatMap(file::string)
                            .ifPresent(name -> call.argument(1, "defaultValue")
                                    .flatMap(file::string)
                                    .filter(value -> !value.isEmpty())
                                    .ifPresent(value -> widgets.putIfAbsent(name, value)));
                }
            }
        }
    }

    /** With the parameters, which need no widget. */
    Map<String, String> widgets() {
        return widgets;
    }

    /** Of {@code args.name}. */
    Optional<String> option(String name) {
        return Optional.ofNullable(options.get(name));
    }

    private void addOption(Python file, Call declaration, Map<String, String> parameters) {
        declaration.positional().stream()
                .flatMap(flag -> file.string(flag).stream())
                .max(Comparator.comparingInt(String::length))
                .map(flag -> flag.replaceFirst("^-+", ""))
                .ifPresent(flag -> {
                    String name = flag.replace('-', '_');
                    String attribute = declaration
                            .argument(-1, "dest")
                            .flatMap(file::string)
                            .orElse(name);
                    Optional.ofNullable(parameters.getOrDefault(flag, parameters.get(name)))
                            .or(() -> declaration.argument(-1, "default").flatMap(file::string))
                            .ifPresent(value -> options.put(attribute, value));
                });
    }
}
