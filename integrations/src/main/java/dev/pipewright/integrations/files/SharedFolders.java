package dev.pipewright.integrations.files;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Folders that nodes with no common disk hand to each other. Each is known by its name, and never changes. */
public interface SharedFolders {
    /** For a node that is alone. */
    SharedFolders NONE = new SharedFolders() {
        @Override
        public void publish(Path folder) {}

        @Override
        public List<String> names() {
            return List.of();
        }

        @Override
        public boolean fetch(Path folder) {
            return Files.isDirectory(folder);
        }

        @Override
        public void remove(String name) {}
    };

    /** Others see it whole or not at all. Publishing it again changes nothing. */
    void publish(Path folder);

    List<String> names();

    /** Makes this folder from the shared one of its name, unless it exists. Tells whether it is there now. */
    boolean fetch(Path folder);

    void remove(String name);
}
