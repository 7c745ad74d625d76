package dev.pipewright.integrations.github;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.files.SourceText;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads an App's private key. GitHub hands it out as PKCS#1, which neither the JDK nor the GitHub library reads. */
final class AppKey {
    private static final Pattern PEM = Pattern.compile("(?s)-----BEGIN (RSA )?PRIVATE KEY-----(.*?)-----END");
    /** In DER: version 0, and the algorithm rsaEncryption. */
    private static final byte[] RSA_HEADER = HexFormat.of().parseHex("020100300d06092a864886f70d0101010500");

    private AppKey() {}

    /** {@code setting} is the PEM text or its file. No error quotes it, since it may be a mangled key. */
    static PrivateKey read(String setting) {
        try {
            String text = setting.contains("-----BEGIN")
                    ? setting.replace("\\n", "\n")
                    : SourceText.decode(Files.readAllBytes(Path.of(setting))).text();
            Matcher pem = PEM.matcher(text);
            if (!pem.find()) {
                throw notAKey();
            }
            byte[] der = Base64.getMimeDecoder().decode(pem.group(2));
            return KeyFactory.getInstance("RSA")
                    .generatePrivate(new PKCS8EncodedKeySpec(pem.group(1) == null ? der : asPkcs8(der)));
        } catch (IOException unreadable) {
            throw new BadInputException("PIPEWRIGHT_GITHUB_APP_KEY is neither a PEM key nor a file that can be read");
        } catch (GeneralSecurityException | IllegalArgumentException malformed) {
            throw notAKey();
        }
    }

    private static BadInputException notAKey() {
        return new BadInputException(
                "PIPEWRIGHT_GITHUB_APP_KEY is not an RSA private key as GitHub gives it; generate one on the App's settings page");
    }

    /** A sequence of the header and the key as an octet string, each with a length of two bytes. */
    private static byte[] asPkcs8(byte[] pkcs1) {
        int content = RSA_HEADER.length + 4 + pkcs1.length;
        return ByteBuffer.allocate(4 + content)
                .putShort((short) 0x3082)
                .putShort((short) content)
                .put(RSA_HEADER)
                .putShort((short) 0x0482)
                .putShort((short) pkcs1.length)
                .put(pkcs1)
                .array();
    }
}
