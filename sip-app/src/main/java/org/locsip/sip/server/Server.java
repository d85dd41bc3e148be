package org.locsip.sip.server;

import jakarta.annotation.PreDestroy;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.event.Startup;
import java.io.IOException;
import javax.servlet.ServletException;
import org.eclipse.microprofile.config.ConfigProvider;
import org.jspecify.annotations.Nullable;
import org.locsip.settings.Settings;
import org.locsip.xcap.DocumentChanged;

/** Starts and stops the SIP side with the EAR, and hears from the built-in XDMS. */
@ApplicationScoped
public class Server {
  private volatile @Nullable Assembly running;

  public boolean isServing() {
    return running != null;
  }

  /** The event comes once for each web application in the EAR. */
  synchronized void start(@Observes Startup event) throws IOException, ServletException {
    if (running == null) {
      running = new Assembly(new Settings(ConfigProvider.getConfig(Server.class.getClassLoader())));
    }
  }

  void documentChanged(@Observes DocumentChanged change) {
    Assembly assembly = running;
    if (assembly != null) {
      assembly.documentChanged(change);
    }
  }

  @PreDestroy
  synchronized void stop() {
    Assembly assembly = running;
    running = null;
    if (assembly != null) {
      assembly.close();
    }
  }
}
