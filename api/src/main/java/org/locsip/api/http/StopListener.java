package org.locsip.api.http;

import jakarta.inject.Inject;
import jakarta.servlet.ServletContextEvent;
import jakarta.servlet.ServletContextListener;
import jakarta.servlet.annotation.WebListener;

/** Ends the open requests while the container can still write their answers. */
@WebListener
public class StopListener implements ServletContextListener {
  @Inject Requests requests;

  @Override
  public void contextDestroyed(ServletContextEvent event) {
    requests.stop();
  }
}
