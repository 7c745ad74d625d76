package dev.pipewright.events.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MixedTextTest {
    @ParameterizedTest
    @ValueSource(strings = {"Zoë", "są", "Выручка", "売上", "😀", "it’s"})
    void utf8SurvivesAStrayByteOnEitherSide(String name) {
        byte[] bytes = ("?" + name + "?").getBytes(UTF_8);
        bytes[0] = (byte) 0x93;
        bytes[bytes.length - 1] = (byte) 0xe9;
        Headers declared = new Headers(Map.of("Content-Type", "application/json; charset=utf-8"));

        assertThat(Payload.text(bytes)).isEqualTo("“" + name + "é").isEqualTo(Payload.text(bytes, declared));
    }

    @ParameterizedTest
    @ValueSource(strings = {"Größe in €", "Spalte „Maß“ für Zoë", "«\u00a0café\u00a0» à Noël", "JOSÉ’s café"})
    void windows1252IsNotTakenForUtf8(String text) {
        assertThat(Payload.text(text.getBytes(Charset.forName("windows-1252")))).isEqualTo(text);
    }
}
