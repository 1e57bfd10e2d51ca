"""From a personnel file to one person a row. Nothing here touches the database."""
