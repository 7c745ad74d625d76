package dev.pipewright.orchestrator.service;

import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.events.BadInputException;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.stream.Stream;

/** Adds the known issues and respellings in users' jars to ours. */
public final class Plugins {
    private Plugins() {}

    public static Registry registry(Map<String, String> environment) {
        return Setting.PIPEWRIGHT_PLUGINS
                .in(environment)
                .map(Path::of)
                .map(Plugins::load)
                .orElseGet(Registry::builtIn);
    }

    private static Registry load(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            List<URL> jars = new ArrayList<>();
            for (Path jar : files.filter(file -> file.toString().endsWith(".jar"))
                    .sorted()
                    .toList()) {
                jars.add(jar.toUri().toURL());
            }
            return Registry.load(new URLClassLoader(jars.toArray(URL[]::new), Registry.class.getClassLoader()));
        } catch (IOException | ServiceConfigurationError e) {
            throw new BadInputException(
                    "Cannot load the jars in " + folder + " (" + Setting.PIPEWRIGHT_PLUGINS + "): " + e, e);
        }
    }
}
