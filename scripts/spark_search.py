"""Search a Parquet table of edges on Spark, and write the result.

    spark-submit scripts/spark_search.py orders.parquet result.json \\
        upper=customer lower=product upper_weights=sum:price alpha=3 beta=3

Each KEYWORD=VALUE goes to `bicrest.spark.search`. A value is read as JSON if it can be, as in
disjoint=true or with_upper='["a", "b"]'. Weights or names that end in .parquet are read by Spark.
The result is a .json, .csv or .html file on the driver. Only the driver needs bicrest installed.
"""

import argparse
import json
import sys
from pathlib import Path

from pyspark.errors import AnalysisException
from pyspark.sql import SparkSession

import bicrest.spark


def keyword(text):
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not KEYWORD=VALUE")
    try:
        return name, float(value) if value == "inf" else json.loads(value)
    except ValueError:
        return name, value


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("edges", help="a Parquet file or folder")
    parser.add_argument("output", type=Path)
    parser.add_argument("keywords", nargs="*", type=keyword, metavar="KEYWORD=VALUE")
    given = parser.parse_args()
    if given.output.suffix not in (".json", ".csv", ".html") or not given.output.parent.is_dir():
        parser.error("the output must be a .json, .csv or .html file in a folder of the driver")

    with SparkSession.builder.appName("bicrest").getOrCreate() as spark:
        try:
            options = {
                name: spark.read.parquet(value) if str(value).endswith(".parquet") else value
                for name, value in given.keywords
            }
            result = bicrest.spark.search(spark.read.parquet(given.edges), **options)
            result.save(given.output)
        except (bicrest.InputError, AnalysisException, TypeError) as error:
            parser.exit(2, f"Error: {error}\n")
    print(result)
    for note in result.notes:
        print(f"Note: {note}", file=sys.stderr)


if __name__ == "__main__":
    main()
