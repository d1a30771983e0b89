"""The titles, legends and sentences in which people are told a result, in any format."""
