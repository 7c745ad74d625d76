package dev.pipewright.integrations.sandbox;

import java.nio.file.Path;
import java.util.List;

/** A program that isolates another. */
sealed interface Launcher permits Bubblewrap, ContainerCommand {
    String name();

    /** The words that come before the command. */
    List<String> prefix(View view, Path folder, int memoryMegabytes);
}
