"""The `cutprice` command."""
