package org.locsip.server;

import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.event.Startup;
import java.io.IOException;
import java.util.concurrent.CompletionStage;
import javax.servlet.ServletException;
import org.eclipse.microprofile.config.ConfigProvider;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.TrackerTokens;
import org.locsip.location.Fix;
import org.locsip.notifier.Inspector;
import org.locsip.notifier.Outcome;
import org.locsip.settings.Settings;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xcap.WriteProposed;
import org.locsip.xcap.Xdms;

/** Starts and stops the SIP side with the EAR, and hears from the built-in XDMS. */
@ApplicationScoped
public class Server {
  private volatile @Nullable Components running;

  public boolean isServing() {
    Components assembly = running;
    return assembly != null && assembly.state.isReady();
  }

  /** Whether it has started. A node that is cut off from its cluster is alive, and not serving. */
  public boolean isAlive() {
    return running != null;
  }

  public Settings settings() {
    return assembly().settings;
  }

  public PrometheusMeterRegistry meters() {
    return assembly().meters;
  }

  public Inspector inspector() {
    return assembly().notifier.inspector();
  }

  /** The XDMS that the rules come from. */
  public Xdms xdms() {
    return assembly().xcap.xdms();
  }

  /** Takes a fix from a tracker app. It is stored by the time it is accepted. */
  public CompletionStage<Outcome> report(TrackerTokens.Token token, Fix fix) {
    return assembly().trackers.report(token, fix);
  }

  private Components assembly() {
    Components assembly = running;
    if (assembly == null) {
      throw new IllegalStateException("the server is not running");
    }
    return assembly;
  }

  /** The event comes once for each web application in the EAR. */
  synchronized void start(@Observes Startup event) throws IOException, ServletException {
    if (running == null) {
      running =
          new Components(new Settings(ConfigProvider.getConfig(Server.class.getClassLoader())));
    }
  }

  /** A node that is cut off could store a change of rules that the others never hear of. */
  void writeProposed(@Observes WriteProposed write) {
    if (!isServing()) {
      throw new IllegalStateException(
          "the server is starting, stopping or cut off from its cluster");
    }
  }

  void documentChanged(@Observes DocumentChanged change) {
    assembly().documentChanged(change);
  }

  @PreDestroy
  synchronized void stop() {
    Components assembly = running;
    running = null;
    if (assembly != null) {
      assembly.close();
    }
  }
}
