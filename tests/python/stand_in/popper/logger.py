def out(message):
    print(message)


def info(_message):
    pass
