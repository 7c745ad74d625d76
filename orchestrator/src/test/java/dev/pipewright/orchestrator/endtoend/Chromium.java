package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.pipewright.orchestrator.service.Ports;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;

/** A real browser. With {@code SCREENSHOTS} set to a folder, it leaves each inspected page there at both widths and in both schemes. */
final class Chromium implements AutoCloseable {
    private static final int PHONE = 360;
    private static final int DESKTOP = 1280;
    /** Less than the three minutes for which Selenium waits for its driver. */
    private static final Duration PATIENCE = Duration.ofSeconds(170);

    private final ChromeDriver driver;

    Chromium() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(onPath("chromium"))
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--hide-scrollbars",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(onPath("chromedriver"))
                        .usingPort(Ports.anyFree())
                        .withTimeout(PATIENCE)
                        .build(),
                options);
        driver.manage().timeouts().implicitlyWait(PATIENCE).scriptTimeout(PATIENCE);
        resize(DESKTOP, 900);
    }

    ChromeDriver driver() {
        return driver;
    }

    WebElement find(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    /** In one step, so that a live update cannot come between finding and reading. Folded text counts. */
    List<String> texts(String selector) {
        return ((List<?>) driver.executeScript(
                        "return [...document.querySelectorAll(arguments[0])].map(found => found.textContent.replace(/\\s+/g, ' ').trim())",
                        selector))
                .stream().map(String::valueOf).toList();
    }

    String text(String selector) {
        find(selector);
        return String.join("\n", texts(selector));
    }

    /** Presses a link or button with the keyboard, and waits for the page that it leads to. */
    void follow(String selector) {
        driver.executeScript("window.isTheOldPage = true");
        find(selector).sendKeys(Keys.ENTER);
        awaitInPage("!window.isTheOldPage && document.readyState === 'complete'");
    }

    private void awaitInPage(String condition) {
        await(condition)
                .atMost(PATIENCE)
                .pollInterval(Duration.ofMillis(30))
                .ignoreExceptions()
                .until(() -> (Boolean) driver.executeScript("return " + condition));
    }

    void allowScripts(boolean allowed) {
        driver.executeCdpCommand("Emulation.setScriptExecutionDisabled", Map.of("value", !allowed));
    }

    /** What holds for every page: it fits, its fields are labelled, its forms are guarded, and no text became markup. */
    void inspect(String page) throws IOException {
        assertThat(texts("main img, main script, [style], [onerror]"))
                .as("markup in %s", page)
                .isEmpty();
        assertThat(texts("form[method=post]:not([action$=sign-in]):not(:has([name=form]))"))
                .as("unguarded forms in %s", page)
                .isEmpty();
        assertThat(
                        driver.executeScript(
                                "return [...document.querySelectorAll('input:not([type=hidden]), select, textarea')].every(field => field.labels.length || field.ariaLabel)"))
                .as("labels in %s", page)
                .isEqualTo(true);
        assertThat(driver.manage().logs().get("browser").getAll())
                .map(LogEntry::getMessage)
                .noneMatch(message -> message.contains("Content Security Policy")
                        || message.contains("Uncaught")
                        || message.contains("/assets/"));
        for (int width : List.of(PHONE, DESKTOP)) {
            resize(width, 900);
            assertThat((Long) driver.executeScript("return document.documentElement.scrollWidth"))
                    .as("the width of %s", page)
                    .isLessThanOrEqualTo(width);
            if (System.getenv("SCREENSHOTS") != null) {
                photograph(Files.createDirectories(Path.of(System.getenv("SCREENSHOTS"))), page + "-" + width);
            }
        }
    }

    private void photograph(Path folder, String name) throws IOException {
        Files.writeString(folder.resolve(name + ".html"), driver.getPageSource());
        for (String scheme : List.of("dark", "light")) {
            driver.executeCdpCommand(
                    "Emulation.setEmulatedMedia",
                    Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
            Object picture = driver.executeCdpCommand("Page.captureScreenshot", Map.of("captureBeyondViewport", true))
                    .get("data");
            Files.write(
                    folder.resolve(name + "-" + scheme + ".png"),
                    Base64.getDecoder().decode(picture.toString()));
        }
    }

    private void resize(int width, int height) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
        awaitInPage("innerWidth === " + width);
    }

    private static File onPath(String program) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> new File(folder, program))
                .filter(File::canExecute)
                .findFirst()
                .orElseThrow(() -> new AssertionError(program + " is not on the PATH; bin/test installs it"));
    }

    @Override
    public void close() {
        driver.quit();
    }
}
