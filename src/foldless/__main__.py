from foldless.cli.main import main

main()
