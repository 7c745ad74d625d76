package dev.pipewright.integrations.sandbox;

import dev.pipewright.events.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The operator's own command, such as {@code podman run … {volumes} IMAGE}. Words are split at spaces; no shell reads it. */
record ContainerCommand(String template) implements Launcher {
    private static final String VOLUMES = "{volumes}";

    ContainerCommand {
        if (!List.of(template.split("\\s+", -1)).contains(VOLUMES)) {
            throw new BadInputException(SandboxSetting.PIPEWRIGHT_SANDBOX_COMMAND + " needs the word " + VOLUMES
                    + ", which stands for the folders that the container is given.");
        }
    }

    @Override
    public String name() {
        return template.split("\\s+", 2)[0];
    }

    @Override
    public List<String> prefix(View view, Path folder, int memoryMegabytes) {
        List<String> words = new ArrayList<>();
        for (String word : template.split("\\s+", -1)) {
            if (word.equals(VOLUMES)) {
                view.readable().forEach(path -> words.addAll(List.of("--volume", path + ":" + path + ":ro")));
                view.writable().forEach(path -> words.addAll(List.of("--volume", path + ":" + path)));
            } else {
                words.add(word.replace("{memory}", String.valueOf(memoryMegabytes)));
            }
        }
        return words;
    }
}
