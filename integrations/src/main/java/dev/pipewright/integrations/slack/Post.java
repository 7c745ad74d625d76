package dev.pipewright.integrations.slack;

import dev.pipewright.events.Digest;

/** A message ready to send: what notifications show, and its blocks as JSON. */
public record Post(String text, String blocks) {
    public String digest() {
        return Digest.of(text + blocks);
    }
}
