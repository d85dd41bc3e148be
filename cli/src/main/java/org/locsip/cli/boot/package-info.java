/**
 * What runs in the server's JVM ahead of WildFly. It uses the JDK alone, and nothing of it that
 * logs, since WildFly must be the first to start {@code java.util.logging}.
 */
package org.locsip.cli.boot;
