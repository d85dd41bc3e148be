/**
 * What Restcomm's dispatcher needs from an application server. Restcomm's own WildFly adapter
 * stopped at WildFly 10, but its core depends on no web server.
 */
package org.locsip.container.restcomm;
