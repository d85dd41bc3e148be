package org.locsip.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.openqa.selenium.By;
import org.openqa.selenium.Dimension;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.StaleElementReferenceException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.remote.RemoteWebDriver;

/**
 * The installed Chromium, without a window. Selenium is given both programs, so that its manager,
 * which downloads browsers and reports statistics, never runs.
 */
public final class Browser implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final ChromeDriverService service;
  private final RemoteWebDriver driver;

  public Browser() throws IOException {
    ChromeOptions options = new ChromeOptions().setBinary(installed("chromium"));
    options.addArguments(
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--disable-dev-shm-usage",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE 127.0.0.2");
    // The tests' certificates come from a CA that each run makes up.
    options.setAcceptInsecureCerts(true);
    if ("root".equals(System.getProperty("user.name"))) {
      // Chromium's sandbox does not start as root.
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "WARNING"));
    service =
        new ChromeDriverService.Builder().usingDriverExecutable(installed("chromedriver")).build();
    service.start();
    try {
      driver = new RemoteWebDriver(service.getUrl(), options, false);
    } catch (RuntimeException e) {
      service.stop();
      throw e;
    }
  }

  /** Loads a page afresh in a window of this width, with no cookie and an empty log. */
  public void start(String url, int width) {
    driver.get(Http.BASE + "/console/api/");
    driver.manage().deleteAllCookies();
    driver.manage().window().setSize(new Dimension(width, 900));
    complaints();
    open(url);
  }

  public void open(String url) {
    driver.get(url);
  }

  /** Opens a page of the console, and fills in the login that it shows. */
  public void logIn(String url, String operator, String password) {
    start(url, 1280);
    find("[name=operator]").sendKeys(operator, Keys.TAB, password, Keys.ENTER);
  }

  public String url() {
    return driver.getCurrentUrl();
  }

  /** Waits for a visible element. */
  public WebElement find(String selector) {
    return find(selector, "");
  }

  /** Waits for a visible element that holds this text. */
  public WebElement find(String selector, String text) {
    return eventually(
        () -> {
          List<WebElement> shown = all(selector).stream().filter(WebElement::isDisplayed).toList();
          return shown.stream()
              .filter(element -> element.getText().contains(text))
              .findFirst()
              .orElseThrow(
                  () ->
                      new AssertionError(
                          "no %s has \"%s\" in:%n%s".formatted(selector, text, text())));
        });
  }

  /** All that the page shows. */
  public String text() {
    return String.valueOf(run("return document.body?.innerText"));
  }

  public void awaitNone(String selector) {
    eventually(() -> assertThat(all(selector)).as(selector).noneMatch(WebElement::isDisplayed));
  }

  /** Waits until a function's body returns true in the page. */
  public void await(String script) {
    eventually(() -> assertThat(run(script)).as(script).isEqualTo(true));
  }

  public List<WebElement> all(String selector) {
    return driver.findElements(By.cssSelector(selector));
  }

  public WebElement focused() {
    return driver.switchTo().activeElement();
  }

  /** Runs a function's body in the page, and waits if it returns a promise. */
  public Object run(String script, Object... arguments) {
    return driver.executeScript(script, arguments);
  }

  /** Scripts' errors, breaches of the content policy and failed loads, since the last call. */
  public List<String> complaints() {
    return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
        .map(LogEntry::getMessage)
        .toList();
  }

  /** Leaves a picture in {@code target/screenshots}. */
  public void screenshot(String name) throws IOException {
    Path folder = Files.createDirectories(Path.of("target/screenshots"));
    Files.write(folder.resolve(name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
  }

  private static <T> T eventually(Supplier<T> check) {
    Instant deadline = Instant.now().plus(PATIENCE);
    while (true) {
      try {
        return check.get();
      } catch (AssertionError | StaleElementReferenceException notYet) {
        if (Instant.now().isAfter(deadline)) {
          throw notYet;
        }
        LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
      }
    }
  }

  private static File installed(String program) {
    Tools.require(program);
    return Stream.of(System.getenv("PATH").split(File.pathSeparator))
        .map(folder -> new File(folder, program))
        .filter(File::canExecute)
        .findFirst()
        .orElseThrow();
  }

  @Override
  public void close() {
    try {
      driver.quit();
    } finally {
      service.stop();
    }
  }
}
