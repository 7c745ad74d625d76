package dev.pipewright.orchestrator.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import java.nio.charset.Charset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ApiJsonTest {
    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "x-UTF-16LE-BOM", "windows-1252"})
    void aBodyIsReadAsEditorsAndShellsWriteIt(String encoding) {
        String mark = encoding.equals("UTF-8") ? "\uFEFF" : "";
        byte[] body = (mark + "{\"by\": \"Zoë\"}\r\n").getBytes(Charset.forName(encoding));

        assertThat(ApiJson.read(body, PauseApi.Wish.class).by()).isEqualTo("Zoë");
    }

    @Test
    void aStrayByteGarblesNoName() {
        byte[] body = "{\"by\": \"Zoë 李\", \"reason\": \"caf?\"}".getBytes(UTF_8);
        body[body.length - 3] = (byte) 0xe9;

        assertThat(ApiJson.read(body, PauseApi.Wish.class)).isEqualTo(new PauseApi.Wish("Zoë 李", "café"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"by=me", "[]", "null", "{\"by\": {}}", "{"})
    void anotherShapeIsRefusedInTheCallersTerms(String body) {
        assertThatThrownBy(() -> ApiJson.read(body.getBytes(UTF_8), PauseApi.Wish.class))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith("The body must be one JSON object");
    }
}
